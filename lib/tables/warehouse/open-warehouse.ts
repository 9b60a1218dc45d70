import { readSetting, type Settings } from '../../conf/setting'
import { WAREHOUSE_DIR } from '../../conf/settings/sql-settings'
import { notImplemented } from '../../data/errors/exceptions'
import { schemeOf } from '../../storage/paths'
import { thisThread } from '../../storage/process-owner'
import { qualifyLocation, storageOf } from '../locations'
import { Warehouse } from './warehouse'

/** `settings` is asked each time, since the keys to a table's bucket may be set later. */
export function openWarehouse(settings: () => Settings): Warehouse {
  const root = qualifyLocation(readSetting(settings(), WAREHOUSE_DIR), settings())
  if (schemeOf(root) !== 'file') {
    throw notImplemented('A warehouse that is not on a local disk', 'Give each table a LOCATION there instead.')
  }
  return new Warehouse(root, (path) => storageOf(path, settings()), thisThread())
}
