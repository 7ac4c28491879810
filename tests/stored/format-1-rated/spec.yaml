version: 1
name: rated
export: {tolerance: 0.05, plots: false, arcs: true, workbook: false, dxf_version: R2010, drawings: true, solids: ["3mf"], solid_tolerance: 0.2}
pairs:
  - name: stage
    type: involute
    mate: external
    module: 2.0
    teeth: [19, 23]
    pressure_angle: 20.0
    helix_angle: 12.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: [0.0, 0.0]
    backlash: 0.1
    tip_shortening: true
    face_width: 14.0
    bore: [12.0, 16.0]
    torque: 8.0
    speed: 1450.0
    material: "16MnCr5"
    accuracy_grade: 6
  - name: step-up
    type: involute
    mate: external
    module: 2.0
    teeth: [27, 18]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: [0.0, 0.0]
    backlash: 0.1
    tip_shortening: true
    face_width: 16.0
    torque: 18.0
    speed: 1000.0
    material: "16MnCr5"
    accuracy_grade: 6
  - name: set
    type: planetary
    module: 1.5
    teeth: [21, 18, 57]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: balanced
    backlash: 0.08
    tip_shortening: true
    face_width: 12.0
    rim_diameter: 104.0
    torque: 12.0
    speed: 1500.0
    material: "16MnCr5"
    accuracy_grade: 6
    planets: 3
    held: ring
    spacing: even
  - name: reducer
    type: epicycloid
    mate: pins
    teeth: 11
    pin_circle_diameter: 80.0
    pin_diameter: 8.0
    eccentricity: 1.8
    standard_rollers: false
    clearance: 0.03
    radial_clearance: 0.0
    carrier: pockets
    output_holes: {count: 6, circle_diameter: 44.0, pin_diameter: 7.0}
    face_width: 8.0
    rim_diameter: 100.0
    torque: 20.0
    material: case_hardened
    discs: 2
  - name: motor
    type: epicycloid
    mate: pins
    teeth: 6
    pin_circle_diameter: 72.0
    pin_diameter: 16.0
    eccentricity: 3.0
    standard_rollers: false
    clearance: 0.02
    radial_clearance: 0.0
    carrier: none
    face_width: 18.0
    torque: 100.0
    speed: 200.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    use: motor
  - name: balls
    type: involute
    mate: external
    module: 1.5
    teeth: [23, 103]
    pressure_angle: 20.0
    helix_angle: 15.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    center_distance: 98.0
    tooth_fit: cd25
    tip_shortening: true
    face_width: 6.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
