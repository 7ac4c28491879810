# Trochoid pairs as parts that can be cut.
version: 2
defaults: {type: epicycloid}
pairs:
  - name: oil-pump
    description: 10 cm³ a turn, with the plate that it runs on.
    use: pump
    teeth: 6
    pin_circle_diameter: 56
    pin_diameter: 12
    eccentricity: 2.8
    clearance: 0.03
    carrier: integral                     # a true envelope has too little room between its teeth to fill
    fillet_radius: 1
    face_width: 13.3
    pressure: 5 bar
    speed: 1500
    bore: 14
    flat: 13
    rim_diameter: 68
    port_plate: {diameter: 80, thickness: 8}
    require: {displacement: {min: 9.5, max: 10.5}}

  - name: pressure-pump
    description: For 100 bar, and rated against pitting.
    teeth: 6
    pin_circle_diameter: 60
    pin_diameter: 16
    eccentricity: 3
    clearance: 0.03
    carrier: integral
    carrier_diameter: 57
    fillet_radius: 1.5
    face_width: 20
    pressure: 100 bar
    speed: 1500
    material: case_hardened
    bore: 18
    rim_diameter: 80

  - name: orbit-motor
    description: Loose rollers in a pocketed stator. Its size is motor_displacement.
    teeth: 6
    pin_circle_diameter: 72
    pin_diameter: 16
    eccentricity: 3
    carrier: pockets
    use: motor                            # its rotor floats; the torque gives the pressure
    face_width: 18
    torque: 200
    bore: 24
    rim_diameter: 100

  - name: reducer-disc
    description: 29 to 1. The pins are cut in one piece with their ring.
    teeth: 29
    pin_circle_diameter: 120
    pin_diameter: 6
    eccentricity: 1.3
    clearance: 0.03                       # with the opposed radial move: a gap at the tips, but little backlash
    radial_clearance: -0.015
    carrier: integral
    face_width: 10
    torque: 150
    bore: 35
    rim_diameter: 140
    output_holes: {count: 8, circle_diameter: 78, pin_diameter: 12}
    limits: {wall: 3}

  - name: twin-discs
    teeth: 14
    pin_circle_diameter: 90
    pin_diameter: 8
    eccentricity: 2
    clearance: 0.02
    carrier: pockets
    pin_tolerance: 0.003
    discs: 2
    face_width: 8
    torque: 30
    material: case_hardened
    bore: 25
    rim_diameter: 110
    output_holes: {count: 6, circle_diameter: 52, pin_diameter: 8, clearance: 0.02}
