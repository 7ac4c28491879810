version: 1
name: stored
export: {tolerance: 0.001, plots: false, arcs: true, dxf_version: R2010}
pairs:
  - name: helical
    type: involute
    mate: external
    module: 1.0
    teeth: [13, 17]
    pressure_angle: 20.0
    helix_angle: 15.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    center_distance: 16.0
    backlash: 0.04
    tip_shortening: true
    face_width: 12.0
    bore: 5.0
    torque: 20.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    limits: {tip_thickness: 0.3}
    require: {ratio: {max: 2.0}}
  - name: rack
    type: involute
    mate: rack
    diametral_pitch: 24.0
    teeth: [12, 7]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: [0.0, 0.0]
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    torque: 20.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    waive: [undercut]
  - name: rollers
    type: hypocycloid
    mate: pins
    teeth: 5
    pin_circle_diameter: 20.0
    pin_diameter: 4.2
    standard_rollers: true
    clearance: 0.01
    radial_clearance: 0.0
    carrier: pockets
    face_width: 12.0
    rim_diameter: 34.0
    torque: 20.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    sweep: {eccentricity: {from: 0.8, to: 1.2, step: 0.2}}
    select: {keep: 1, maximize: [displacement]}
