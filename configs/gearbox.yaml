# Involute pairs designed from what is known: the teeth and the centre distance.
version: 2
defaults: {type: involute, face_width: 25, backlash: 0.1}
pairs:
  - name: helical-stage
    description: The housing is bored at 100 mm, so the shifts must make up the difference.
    module: 2.5
    teeth: [19, 57]
    helix_angle: 15
    center_distance: 100
    shift: auto
    torque: 120
    bore: [20, 40]
    limits: {tip_thickness: 0.4}          # in modules: hardened tips must not be thin
    require:
      ratio: {min: 2.9, max: 3.1}
      max_contact_stress: {max: 1400}

  - name: planetary
    description: The ring is held. The shifts of all three wheels are chosen together.
    type: planetary
    module: 2
    teeth: [21, 25, 72]
    planets: 3
    center_distance: 47
    bore: [16, 24, null]
    rim_diameter: 170

  - name: rack-drive
    mate: rack
    module: 2
    teeth: [16, 14]                       # 14 teeth of rack are drawn
    shift: [0.3, 0]
    bore: 12

  - name: inch-pair
    diametral_pitch: 12
    teeth: [18, 48]
    shift: balanced
    face_width: 0.75 in
    backlash: 0.004 in
    bore: [0.5 in, 0.75 in]
