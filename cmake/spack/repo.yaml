repo:
  namespace: groundwire
