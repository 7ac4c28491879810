version: 2
name: finished
export: {tolerance: 0.005, plots: false, arcs: true, workbook: false, dxf_version: R2010, drawings: true, units: inch, solids: [stl], solid_tolerance: 0.05}
pairs:
  - name: stage
    type: involute
    mate: external
    module: 2.0
    teeth: [17, 18]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: [0.2, 0.0]
    backlash: 0.1
    tip_shortening: true
    face_width: 10.0
    bore: [12.0, null]
    hex: [null, 10.0]
    bore_fit: [H7, null]
    hub: {diameter: 24.0, length: 10.0}
    set_screw: M4
    chamfer: 0.3
    marks: true
    drawing: {number: [G-1, G-2], revision: B, notes: "Deburr all edges."}
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
