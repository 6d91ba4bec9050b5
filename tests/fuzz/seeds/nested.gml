Creator "x"
graph [ directed 1 # comment
  node [ id 1 label "&auml;&#x20AC;" graphics [ x 1.0 ] ]
  node [ id 2 name "b" ]
  edge [ source 1 target 2 weight 2.5 ]
]
