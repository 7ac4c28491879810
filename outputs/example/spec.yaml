version: 2
name: conveyor
export: {tolerance: 0.001, plots: true, arcs: true, workbook: false, dxf_version: R2010}
pairs:
  - name: first-stage
    type: involute
    mate: external
    module: 3.0
    teeth: [13, 24]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    center_distance: 57.0
    backlash: 0.1
    tip_shortening: true
    bore: [14.0, 25.0]
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
