# Whole gearboxes: one from its requirement alone, and one of given stages.
version: 2
pairs:
  - name: hoist
    description: The teeth, modules and widths are chosen. The run's sized.yaml has them.
    type: train
    ratio: 16
    stages: 2
    power: 7.5
    speed: 1450
    material: 16MnCr5
    helix_angle: 15
    accuracy_grade: 6
    backlash: 0.1

  - name: slide
    description: A servo drives a rack, through a planetary set and a pair with an idler.
    type: train
    torque: 1.2
    speed: 3000
    material: 16MnCr5
    backlash: 0.05
    waive: collision                      # the shafts are short stubs
    stages:
      - {type: planetary, module: 1, teeth: [18, 27, 72], face_width: 10, rim_diameter: 84}
      - {module: 1.5, teeth: [21, 34, 44], face_width: 14}
      - {mate: rack, module: 2, teeth: [20, 24], face_width: 20, angle: -90}
