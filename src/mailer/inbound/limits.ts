/** Of a longer message, only this much is read. The text comes before the attachments, so it is still answered. */
export const MOST_BYTES_READ = 4 * 1024 * 1024;
export const MOST_HEADER_BYTES = 256 * 1024;
export const MOST_PARTS = 200;
export const MOST_HTML_DEPTH = 500;
/** Above the quoted mail. */
export const MOST_OWN_LINES = 2000;
/** Of a sender, a subject or a reason, in the record. */
export const LONGEST_RECORDED = 1000;
/** To one address about one notification in a day, which ends a loop with a robot that does not say what it is. */
export const MOST_MAILS_BACK = 5;
/** For a message that belongs to no notification. */
export const DAYS_RECORDED = 90;
export const DAYS_BETWEEN_WARNINGS = 30;
