# Shipped with the app. The user's file, variables and flags override it.
server:
  port: 8080
