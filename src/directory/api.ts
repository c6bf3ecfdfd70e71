/** Oracle's `WF_DIRECTORY`. Names keep their case, and match without regard to it. */
export interface DirectoryApi {
  /** Adds or updates the users of a CSV file and the roles that it names: all of them, or none. */
  importCsv(request: { file: string; encoding?: string } | { text: string }): Promise<ImportOutcome>;
  /** Null for a name that is unknown, has expired or has not started. */
  getRoleInfo(request: { role: string }): Promise<RoleInfo | null>;
  /** The active members. A user's only member is itself. */
  getRoleUsers(request: { role: string }): Promise<string[]>;
  /** The user's active roles, itself included. */
  getUserRoles(request: { user: string }): Promise<string[]>;
  /** False, and no error, where either name is unknown. */
  isPerformer(request: { user: string; role: string }): Promise<boolean>;
  /** Without a name, one is made up. */
  createAdHocUser(request?: AdHocUser): Promise<{ name: string; displayName: string }>;
  createAdHocRole(request?: AdHocRole): Promise<{ roleName: string; roleDisplayName: string }>;
  /** One unknown user refuses the whole call. A user who is a member already stays one. */
  addUsersToAdHocRole(request: { roleName: string; roleUsers: UserList }): Promise<void>;
  /** Stores a slow hash of it. Null removes the password. */
  setPassword(request: { user: string; password: string | null }): Promise<void>;
  /** False too for a user who is unknown, is not active or has no password. */
  verifyPassword(request: { user: string; password: string }): Promise<boolean>;
}

export type NotificationPreference =
  'MAILTEXT' | 'MAILHTML' | 'MAILHTM2' | 'MAILATTH' | 'SUMMARY' | 'SUMHTML' | 'QUERY' | 'DISABLED';

export type RoleStatus = 'ACTIVE' | 'INACTIVE' | 'EXTLEAVE' | 'TMPLEAVE';

/** A list of names, or one text with commas or spaces between them. */
export type UserList = readonly string[] | string;

export interface RoleInfo {
  name: string;
  displayName: string;
  description: string | null;
  isUser: boolean;
  /** One address, or several with commas between them. */
  emailAddress: string | null;
  notificationPreference: NotificationPreference;
  language: string | null;
  territory: string | null;
  manager: string | null;
  status: RoleStatus;
  expirationDate: Date | null;
}

export interface AdHocDetails {
  emailAddress?: string;
  /** MAILHTML unless given. */
  notificationPreference?: NotificationPreference;
  language?: string;
  territory?: string;
  fax?: string;
  status?: RoleStatus;
  expirationDate?: Date;
}

export interface AdHocUser extends AdHocDetails {
  name?: string;
  displayName?: string;
  description?: string;
  manager?: string;
}

export interface AdHocRole extends AdHocDetails {
  roleName?: string;
  roleDisplayName?: string;
  roleDescription?: string;
  roleUsers?: UserList;
}

export interface ImportOutcome {
  /** How many users the file lists. */
  users: number;
  usersCreated: number;
  usersUpdated: number;
  rolesCreated: number;
  membershipsAdded: number;
  membershipsRemoved: number;
  /** Headings that mean nothing to the directory. */
  ignoredColumns: string[];
  /** Set where the file was taken for Windows-1252, and another code page would spell a name differently. */
  warning?: string;
}
