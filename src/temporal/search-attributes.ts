import { defineSearchAttributeKey, type SearchAttributePair } from '@temporalio/common';
import { ITEM_TYPE_ATTRIBUTE, STATUS_ATTRIBUTE } from './names.js';

const ITEM_TYPE = defineSearchAttributeKey(ITEM_TYPE_ATTRIBUTE, 'KEYWORD');
export const STATUS = defineSearchAttributeKey(STATUS_ATTRIBUTE, 'KEYWORD');

export function searchAttributes(itemType: string, status: string): SearchAttributePair[] {
  return [
    { key: ITEM_TYPE, value: itemType },
    { key: STATUS, value: status },
  ];
}
