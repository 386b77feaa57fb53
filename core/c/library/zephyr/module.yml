name: tinyeki
build:
  cmake: .
