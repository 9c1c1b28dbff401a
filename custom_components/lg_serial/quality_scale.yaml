# A self-assessment. Home Assistant grades only its own integrations.
rules:
  # Bronze
  action-setup: done
  appropriate-polling:
    status: done
    comment: >-
      A set is polled every two seconds, and less often on a long chain. As a
      deliberate exception, the owner can choose the interval in the options,
      because the right one depends on the set and on what else shares its cable.
  brands: done
  common-modules: done
  config-flow: done
  config-flow-test-coverage: done
  dependency-transparency: done
  docs-actions: done
  docs-conditions:
    status: exempt
    comment: The integration has no conditions.
  docs-high-level-description: done
  docs-installation-instructions: done
  docs-removal-instructions: done
  docs-triggers: done
  entity-event-setup: done
  entity-unique-id: done
  has-entity-name: done
  runtime-data: done
  test-before-configure:
    status: done
    comment: >-
      The flow opens the port and asks the set. As a deliberate exception, the
      owner can add a set that does not answer, because many sets are silent in
      standby, some answer no read, and Set ID 0 never answers.
  test-before-setup:
    status: exempt
    comment: >-
      Set-up tries the port and the set, but loads even if that fails. A set in
      standby may be silent, and networked signage then has no port, yet both
      must offer turn-on. A port that fails makes the entities unavailable, is
      retried every two seconds, and raises a repair issue if it needs the owner.
  unique-config-entry: done

  # Silver
  action-exceptions: done
  config-entry-unloading: done
  docs-configuration-parameters: done
  docs-installation-parameters: done
  entity-unavailable:
    status: done
    comment: >-
      Entities are unavailable once their port has been lost for five seconds.
      There are two deliberate exceptions, as Home Assistant cannot turn on an
      unavailable entity. A silent set is shown as off, because many sets are
      silent in standby. So is a set with no port that has a turn-on trigger.
  integration-owner:
    status: todo
    comment: >-
      The repository is not published, so there is no GitHub account to name.
      CONTRIBUTING.md lists this among the steps for publishing.
  log-when-unavailable: done
  parallel-updates: done
  reauthentication-flow:
    status: exempt
    comment: The protocol has no authentication.
  test-coverage: done

  # Gold
  devices: done
  diagnostics: done
  discovery:
    status: exempt
    comment: A serial port announces nothing, and its adapters are generic.
  discovery-update-info:
    status: exempt
    comment: There is no discovery.
  docs-data-update: done
  docs-examples: done
  docs-known-limitations: done
  docs-supported-devices: done
  docs-supported-functions: done
  docs-troubleshooting: done
  docs-use-cases: done
  dynamic-devices:
    status: exempt
    comment: Each entry is exactly one device.
  entity-category: done
  entity-device-class: done
  entity-disabled-by-default: done
  entity-translations: done
  exception-translations: done
  icon-translations: done
  reconfiguration-flow: done
  repair-issues: done
  stale-devices:
    status: exempt
    comment: Each entry is exactly one device, which goes with the entry.

  # Platinum
  async-dependency: done
  inject-websession:
    status: exempt
    comment: The integration makes no HTTP requests.
  strict-typing: done
