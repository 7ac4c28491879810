version: 2
name: drives
export: {tolerance: 0.01, plots: false, arcs: true, workbook: false, dxf_version: R2010, plot_formats: [svg]}
pairs:
  - name: sized
    type: train
    stages: 2
    ratio: 9.0
    layout: coaxial
    stage_gap: 2.0
    output_torque: 40.0
    speed: 1450.0
    material: "16MnCr5"
  - name: slide
    type: train
    stages: [{type: planetary, module: 1.0, teeth: [18, 18, 54], face_width: 10.0, rim_diameter: 66.0, driver: sun}, {module: 1.5, teeth: [21, 23, 34], face_width: 14.0}, {mate: rack, module: 2.0, teeth: [20, 8], face_width: 20.0, rack_height: 15.0, angle: -90.0, compound: true}]
    layout: line
    stage_gap: 3.0
    torque: 0.8
    speed: 3000.0
    waive: [collision]
    backlash: 0.06
    material: "16MnCr5"
  - name: stepped
    type: stepped_planetary
    module: 1.0
    teeth: [18, 36, 18, 72]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    backlash: 0.05
    tip_shortening: true
    face_width: 8.0
    rim_diameter: 90.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    planets: 3
    held: ring
    spacing: even
    plane_gap: 1.0
  - name: wolfrom
    type: wolfrom
    module: [0.8, 0.8467]
    teeth: [12, 39, 90, 32, 81]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    backlash: 0.05
    tip_shortening: true
    face_width: 8.0
    rim_diameter: 88.0
    torque: 0.3
    speed: 3000.0
    material: "16MnCr5"
    planets: 3
    spacing: even
  - name: compound-cycloid
    type: compound_cycloid
    mate: pins
    teeth: [11, 10]
    pin_circle_diameter: [60.0, 55.0]
    pin_diameter: [6.0, 5.5]
    eccentricity: 1.75
    clearance: 0.02
    radial_clearance: 0.0
    carrier: pockets
    face_width: 10.0
    bore: 22.0
    rim_diameter: 80.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    cam: {diameter: 12.0, bore: 5.0}
    disc_gap: 0.5
  - name: actuator
    type: epicycloid
    mate: pins
    teeth: 14
    pin_circle_diameter: 90.0
    pin_diameter: 8.0
    eccentricity: 2.0
    standard_rollers: false
    clearance: 0.02
    radial_clearance: 0.0
    carrier: pockets
    output_holes: {count: 6, circle_diameter: 52.0, pin_diameter: 8.0, flange_thickness: 6.0, flange_diameter: 66.0, flange_bore: 14.0, supported: true}
    face_width: 8.0
    bore: 26.0
    rim_diameter: 110.0
    torque: 30.0
    material: bearing_steel
    discs: 2
    input_speed: 1500.0
    cam: {diameter: 12.0, bore: 6.0}
    bearing: {dynamic_rating: 12000.0, kind: roller}
    disc_gap: 0.5
    seat_clearance: 0.01
  - name: pump
    type: epicycloid
    mate: pins
    teeth: 6
    pin_circle_diameter: 56.0
    pin_diameter: 12.0
    eccentricity: 2.8
    standard_rollers: false
    clearance: 0.03
    radial_clearance: 0.0
    carrier: integral
    fillet_radius: 1.0
    face_width: 13.0
    bore: 14.0
    rim_diameter: 68.0
    speed: 1500.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    use: pump
    pressure: 0.5
    port_faces: 2
    port_plate: {diameter: 80.0, thickness: 8.0}
  - name: duty
    type: involute
    mate: external
    module: 3.0
    teeth: [21, 34]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: balanced
    backlash: 0.12
    tip_shortening: true
    face_width: 30.0
    material: "16MnCr5"
    tip_relief: [{amount: 18.0, length: long, shape: parabolic}, 18.0]
    crowning: 8.0
    misalignment: 12.0
    pinion_shaft: {span: 120.0, offset: 10.0, diameter: 35.0, overhung: false}
    scuffing_stage: 10
    load_spectrum: [{torque: 150.0, speed: 700.0, share: 0.2}, {torque: 80.0, speed: 1400.0, share: 0.8}]
    peak_torque: 300.0
  - name: printed-rack
    type: involute
    mate: rack
    module: 1.5
    teeth: [20, 8]
    defined_in: transverse
    pressure_angle: 20.0
    helix_angle: 15.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: [0.0, 0.0]
    backlash: 0.2
    tip_shortening: true
    face_width: 12.0
    square: 8.0
    force: 30.0
    linear_speed: 0.05
    material: petg
