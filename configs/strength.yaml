# Pairs that are rated for their load. The report has a calculation sheet for each.
version: 2
defaults: {type: involute}
pairs:
  - name: five-kilowatts
    description: The smallest 3:1 stage that carries 5 kW for 20,000 hours.
    material: 16MnCr5
    power: 5
    speed: 1450
    life: 20000
    accuracy_grade: 6
    helix_angle: 15
    backlash: 0.08
    shift: balanced
    sweep:
      module: [1, 1.25, 1.5, 2]
      teeth_1: {from: 17, to: 33}
      teeth_2: {from: 50, to: 100}
      face_width: [20, 25, 30]
    require: {ratio: {min: 2.95, max: 3.05}, status: pass}
    select: {minimize: center_distance, keep: 1}

  - name: soft-wheel
    description: A hardened pinion on a tempered wheel, which its flanks work-harden.
    module: 3
    teeth: [21, 64]
    shift: balanced
    backlash: 0.12
    face_width: [45, 40]
    material: [case_hardened, {name: 42CrMo4, hardness: 320}]
    torque: 50
    speed: 720
    application_factor: 1.5
    accuracy_grade: 6
    factors: {face_load: 1.15}    # crowned, and aligned by its contact pattern

  - name: plastic-wheel
    module: 1
    teeth: [19, 57]
    shift: [0.2, -0.2]
    backlash: 0.1
    face_width: 10
    material: [C45, pom]
    oil_grade: grease
    torque: 0.3
    speed: 1000
    life: 1000
