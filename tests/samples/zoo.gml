Creator "a test"
graph [
  # The comment has a [ in it.
  label "Equator"
  Layer "IP"
  Creator "Topology Zoo Toolset"
  node [ id 0 label "S&#227;o Tom&eacute;" Longitude 6.5 Latitude 0.0 Internal 1 ]
  node [ id 1 label "Twin" Longitude 9.5 Latitude 0.0 Internal 1 ]
  node [ id 2 label "Twin" Longitude 9.5 Latitude 0.0 Internal 1 ]
  node [ id 3 label "None" hyperedge 1 ]
  node [ id 4 label "Island [far]" Longitude -20.5 Latitude -8.25 Internal 0 ]
  edge [ source 0 target 1 id "e0" LinkLabel "10 Gb/s" ]
  edge [ source 0 target 1 id "e1" ]
  edge [ source 1 target 2 id "e2" ]
  edge [ source 2 target 3 id "e3" ]
  edge [ source 3 target 3 id "e4" ]
]
