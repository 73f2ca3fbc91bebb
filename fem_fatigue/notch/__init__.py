"""`solve`, its result, and the numbers read off a stress field, whoever solved it."""
