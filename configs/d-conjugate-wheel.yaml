# Source D in docs/theory.md: a conjugate inner wheel, beside the same ring on rollers.
# Its second contacts share the load: compare max_contact_stress in summary.csv.
version: 2
defaults:
  type: hypocycloid
  teeth: 6
  pin_circle_diameter: 80
  pin_diameter: 12
  eccentricity: 4
  face_width: 10
  torque: 100
  rim_diameter: 115
pairs:
  - name: on-rollers
    mate: pins

  - name: conjugate-wheel
    mate: envelope
    bore: 25
