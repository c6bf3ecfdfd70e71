# Temporal's dynamic configuration.
frontend.enableServerVersionCheck:
  - value: false
# The width of the workflow id's column in Temporal's PostgreSQL schema.
limit.maxIDLength:
  - value: 255
