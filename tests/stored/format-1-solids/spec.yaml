version: 1
name: solids
export: {tolerance: 0.05, plots: false, arcs: true, workbook: false, dxf_version: R2010, drawings: true, solids: [step, stl], solid_tolerance: 0.2}
pairs:
  - name: spur
    type: involute
    mate: external
    module: 2.0
    teeth: [9, 11]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: [0.5, 0.4]
    backlash: 0.1
    tip_shortening: true
    face_width: 10.0
    bore: 6.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
  - name: pump
    type: epicycloid
    mate: pins
    teeth: 6
    pin_circle_diameter: 50.0
    pin_diameter: 10.0
    eccentricity: 2.5
    standard_rollers: false
    clearance: 0.03
    radial_clearance: 0.0
    carrier: integral
    face_width: 12.0
    bore: 12.0
    rim_diameter: 62.0
    speed: 2000.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    pressure: 0.5
