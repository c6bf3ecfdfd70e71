import type { Database } from '../db/database.js';
import { addUsersToAdHocRole, createAdHocRole, createAdHocUser } from './ad-hoc.js';
import type { DirectoryApi } from './api.js';
import { setPassword, verifyPassword } from './passwords.js';
import { getRoleInfo, getRoleUsers, getUserRoles, isPerformer } from './queries.js';

export function directoryApi(db: Database): DirectoryApi {
  return {
    // Loaded on demand, so that only an import pays for the CSV parser.
    importCsv: async (request) => (await import('./import.js')).importCsv(db, request),
    getRoleInfo: ({ role }) => getRoleInfo(db, role),
    getRoleUsers: ({ role }) => getRoleUsers(db, role),
    getUserRoles: ({ user }) => getUserRoles(db, user),
    isPerformer: ({ user, role }) => isPerformer(db, user, role),
    createAdHocUser: (request = {}) => createAdHocUser(db, request),
    createAdHocRole: (request = {}) => createAdHocRole(db, request),
    addUsersToAdHocRole: ({ roleName, roleUsers }) => addUsersToAdHocRole(db, roleName, roleUsers),
    setPassword: ({ user, password }) => setPassword(db, user, password),
    verifyPassword: ({ user, password }) => verifyPassword(db, user, password),
  };
}
