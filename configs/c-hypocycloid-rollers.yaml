# Source C in docs/theory.md: a hypocycloid ring on rollers that touch each other.
version: 2
defaults:
  type: hypocycloid
  pin_circle_diameter: 60
  pin_diameter: touching        # r = R sin(π/N)
  eccentricity: max             # the largest that leaves the ring's teeth unsharpened
pairs:
  - name: six-rollers
    teeth: 6

  - name: standard-rollers
    description: Ten rollers of 18.54 mm cannot be bought, so the whole design is scaled to 19 mm.
    teeth: 10
    standard_rollers: true

  - name: rollers-in-stock
    teeth: 10
    standard_rollers: [12, 16, 20]
