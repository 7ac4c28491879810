# Source B in docs/theory.md: one epicycloid rotor with its two possible mates.
version: 2
defaults:
  type: epicycloid
  teeth: 6                      # the ring has one more
  pin_circle_diameter: 80
  pin_diameter: 14
  eccentricity: 4
  face_width: 10
  torque: 100
pairs:
  - name: with-pins
    mate: pins

  - name: with-stator
    description: The stator is the envelope of the rotor's motion. It keeps only the arc of each pin that works.
    mate: envelope
