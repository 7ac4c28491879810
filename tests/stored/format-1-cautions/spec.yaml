version: 1
name: cautions
export: {tolerance: 0.01, plots: false, arcs: true, workbook: false, dxf_version: R2010}
pairs:
  - name: no-play
    type: involute
    mate: external
    module: 2.0
    teeth: [14, 30]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    torque: 14.5
    speed: 100.0
    material: "16MnCr5"
    life: 100.0
    accuracy_grade: 5
    require: {status: pass}
  - name: keyed
    type: involute
    mate: external
    module: 2.0
    teeth: [14, 30]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    bore: 8.0
    keyway: din6885
    torque: 30.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    require: {status: pass}
  - name: free-sum
    type: involute
    mate: external
    module: 2.0
    teeth: [12, 14]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    shift_sum: auto
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    bore: 7.0
    keyway: din6885
    torque: 14.0
    speed: 100.0
    material: "16MnCr5"
    life: 10.0
    accuracy_grade: 5
  - name: deep-shift
    type: involute
    mate: external
    module: 2.0
    teeth: [25, 75]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    center_distance: 97.0
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    require: {status: pass}
  - name: acetal
    type: involute
    mate: external
    module: 2.0
    teeth: [20, 20]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    torque: 2.0
    speed: 1000.0
    material: pom
    life: 1000.0
    require: {status: pass}
  - name: steep
    type: involute
    mate: external
    module: 2.0
    teeth: [14, 20]
    pressure_angle: 27.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: 0.2
    shift: auto
    backlash: 0.1
    tip_shortening: true
    face_width: 12.0
    torque: 14.5
    speed: 100.0
    material: "16MnCr5"
    life: 100.0
    accuracy_grade: 5
    require: {status: pass}
  - name: smallest
    type: involute
    mate: external
    teeth: [20, 20]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: [0.0, 0.0]
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    torque: 22.0
    speed: 100.0
    material: "16MnCr5"
    life: 100.0
    accuracy_grade: 5
    require: {status: pass}
    sweep: {module: [1.0, 2.0, 3.0], teeth_1: [20, 22]}
    select: {keep: 1, minimize: [center_distance]}
  - name: flats
    type: planetary
    module: 1.0
    teeth: [18, 18, 54]
    pressure_angle: 20.0
    helix_angle: 0.0
    addendum: 1.0
    dedendum: 1.25
    root_radius: auto
    shift: auto
    backlash: 0.0
    tip_shortening: true
    face_width: 12.0
    bore: 5.0
    flat: 4.5
    youngs_modulus: 210000.0
    poisson_ratio: 0.3
    planets: 3
    held: ring
    spacing: even
    require: {status: pass}
