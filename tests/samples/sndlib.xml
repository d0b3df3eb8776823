<?xml version="1.0" encoding="UTF-8"?>
<network xmlns="http://sndlib.zib.de/network" version="1.0">
 <meta><unit>MBITPERSEC</unit></meta>
 <networkStructure>
  <nodes coordinatesType="geographical">
   <node id="Süd"><coordinates><x>10.5</x><y>45.5</y></coordinates></node>
   <node id="Mitte"><coordinates><x>10.5</x><y>47.5</y></coordinates></node>
   <node id="Nord"><coordinates><x>10.5</x><y>52.5</y></coordinates></node>
  </nodes>
  <links>
   <link id="L1">
    <source>Süd</source><target>Mitte</target>
    <additionalModules><addModule><capacity>40.0</capacity><cost>3290.0</cost></addModule></additionalModules>
   </link>
   <link id="L2"><source>Mitte</source><target>Nord</target></link>
  </links>
 </networkStructure>
 <demands>
  <demand id="D1"><source>Süd</source><target>Nord</target><demandValue> 250000.0 </demandValue></demand>
  <demand id="D2"><source>Nord</source><target>Mitte</target><demandValue>40000.0</demandValue></demand>
 </demands>
</network>
