display_information:
  name: Countersign
  description: Approve, reject and ask about requests.
features:
  bot_user:
    display_name: Countersign
  app_home:
    messages_tab_enabled: true
    messages_tab_read_only_enabled: true
oauth_config:
  scopes:
    bot:
      - chat:write
      # These two are needed only for suggesting mappings.
      - users:read
      - users:read.email
settings:
  interactivity:
    is_enabled: true
    request_url: https://YOUR-PUBLIC-URL/api/v1/callbacks/slack/YOUR-TENANT-ID
  socket_mode_enabled: false
  token_rotation_enabled: false
