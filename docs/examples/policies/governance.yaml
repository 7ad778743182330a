name: governance
description: A second admin must agree to any change to policies, people, tokens or signing keys.
match:
  action: countersign.*
stages:
  - name: second-admin
    approvers: { roles: [admin] }
    timeout: 7d
    reminders: [1d, 4d]
    # Deactivating never waits, so one admin could otherwise move a seat to someone's manager.
    reassign: false
priority: high
override: false

tests:
  - name: the admin who asks has no vote
    request: { action: countersign.policy.activate }
    requester: admin-1
    people: &admins
      - { name: admin-1, roles: [admin] }
      - { name: admin-2, roles: [admin] }
      - { name: admin-3, roles: [admin] }
    expect: { outcome: review, approvers: { second-admin: [admin-2, admin-3] }, needs: { second-admin: 1 } }
  - name: nor has the admin whose agent asks
    request: { action: countersign.principal.change }
    requester: { name: assistant, kind: agent, roles: [admin], manager: admin-1 }
    people: *admins
    expect: { approvers: { second-admin: [admin-2, admin-3] } }
  - name: other requests are left to other policies
    request: { action: payments.transfer }
    expect: { outcome: no-matching-policy }
