import type { Reference } from '../definitions/model.js';
import type { Scope } from '../definitions/scope.js';
import { standardFunction } from '../definitions/walk.js';
import type { FunctionResult } from '../engine/functions/types.js';
import { type Notice, performerOf, refuseUnheededResult } from '../engine/notice.js';
import { assignValue } from '../engine/standard/assign.js';
import { compare, comparison } from '../engine/standard/compare.js';
import { deferThread, loopCounter, wait } from '../engine/standard/control.js';
import { compareDecimals } from '../engine/standard/decimal.js';
import { choiceParam, flagParam, nameParam, numberParam, refuseParam } from '../engine/standard/params.js';
import { tally } from '../engine/standard/tally.js';
import type { LocalContext } from '../engine/standard/types.js';
import { rulesOfVote } from '../engine/standard/vote-rules.js';
import { lineage } from '../interpreter/queries.js';
import type { VisitId } from '../interpreter/state.js';
import { RESULT } from '../notifications/message.js';
import type { Letter, Post } from './post.js';

/** What stands in for the tables that a standard function reads and writes. */
interface Tables {
  scope: Scope;
  post: Post;
  send(notice: Notice): Letter | undefined;
  beginning(visit: VisitId): number;
}

type Local = Partial<Record<string, (context: LocalContext, tables: Tables) => FunctionResult>>;

const LOCAL: Readonly<Record<string, Local>> = {
  ASSIGN: { run: assignValue.run },
  COMPARE: { run: compare.run },
  DEFER: { run: deferThread.run },
  LOOPCOUNTER: { run: loopCounter.run },
  WAIT: { run: wait.run },
  COMPAREEXECUTIONTIME: { run: compareExecutionTime },
  NOTIFY: { run: notify },
  VOTEFORRESULTTYPE: {
    run: (context, { post }) => count(context, post, { timedOut: false }) ?? 'NOTIFIED',
    timeout: (context, { post }) => count(context, post, { timedOut: true }),
  },
};

/** The handlers of a standard activity that can run without other items or a real directory. */
export function localFunction(activity: LocalContext['planned']['activity']): Local | undefined {
  return LOCAL[standardFunction(activity) ?? ''];
}

function compareExecutionTime({ params, item, state, place }: LocalContext, { beginning }: Tables): FunctionResult {
  const since = choiceParam(params, 'PARENTTYPE', ['ROOT', 'PARENT'], 'ROOT');
  const test = numberParam(params, 'EXECUTIONTIME');
  if (test === null) return 'NULL';
  const process = lineage(state, place.id).at(since === 'ROOT' ? -1 : 1) ?? place;
  const decimals = Math.min(/\.(\d*?)0*$/.exec(test)?.[1]?.length ?? 0, 3);
  const elapsed = Math.trunc((item.now - beginning(process.id)) / 10 ** (3 - decimals)) / 10 ** decimals;
  return comparison(compareDecimals(elapsed.toFixed(decimals), test));
}

function notify({ params, item, planned, place }: LocalContext, { scope, post, send }: Tables): FunctionResult {
  const name = nameParam(params, 'MESSAGE') ?? refuseParam(params, 'MESSAGE', 'the name of a message');
  const own: Reference = { itemType: item.itemType, name };
  const borrowed = { itemType: place.within?.split('/')[0] ?? item.itemType, name };
  const message = [own, borrowed].find((reference) => scope.message(reference)) ?? own;
  refuseUnheededResult(planned, post.template(message));
  const sent = send({ message, performer: performerOf(item, planned), expandRoles: flagParam(params, 'EXPANDROLES') });
  return sent?.needsResponse ? `NOTIFIED:${sent.groupId}` : undefined;
}

function count(context: LocalContext, post: Post, { timedOut }: { timedOut: boolean }): string | undefined {
  const { id } = context.place;
  const votes = post.closed(id).flatMap(({ values }) => values[RESULT] ?? []);
  const result = tally({ ...rulesOfVote(context), votes, outstanding: post.open(id).length, timedOut });
  return result && `COMPLETE:${result}`;
}
