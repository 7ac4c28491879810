# High ratios on one axis: a Wolfrom set of 96:1, and a compound cycloid of 121:1.
version: 2
pairs:
  - name: wrist
    type: wolfrom
    teeth: {sun: 12, planet_1: 39, ring_1: 90, planet_2: 32, ring_2: 81}
    module: [0.8, 0.8467]     # one for each plane
    face_width: 8
    plane_gap: 0.5
    backlash: 0.05
    bore: {sun: 4, planet_1: 8}
    rim_diameter: 88
    material: 16MnCr5
    torque: 0.3               # at the sun
    speed: 3000
  - name: elbow
    type: compound_cycloid
    teeth: [11, 10]
    pin_circle_diameter: [60, 55]
    pin_diameter: [6, 5.5]
    eccentricity: 1.75
    clearance: 0.02
    carrier: pockets
    rim_diameter: 80
    face_width: 10
    disc_gap: 0.5
    bore: 22
    cam: {diameter: 12, bore: 5}
