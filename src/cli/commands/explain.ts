import { leavesOf, startsWith, valueAt } from '../../data';
import { painter } from '../../explain/layout';
import { explain as explainKey, reportOf } from '../../explain/report';
import { issueLines, reportText, settingLines } from '../../explain/text';
import { pathOfTyped } from '../../keys';
import { issueOf } from '../../messages';
import type { Command } from '../command';
import { spellingAdvice } from './get';

export const explain: Command = {
  takes: ['[key]'],
  summary: 'show where each value comes from, and what was searched',
  async run({ words: [key], open, style }) {
    const { current, context } = await open();
    if (key === undefined) {
      const report = reportOf(current, context);
      return { json: report, lines: [reportText(report, style)], hasWarnings: true };
    }
    const path = pathOfTyped(key);
    const leaves = leavesOf(valueAt(current.values, path), path).map((leaf) => explainKey(leaf, current, context));
    // A file that cannot be read at all may be just why the value is not there.
    const problems = current.problems.filter(
      (problem) => !problem.path || startsWith(problem.path, path) || startsWith(path, problem.path),
    );
    const advice = leaves[0]?.source ? '' : spellingAdvice(path, current, context);
    return {
      json: explainKey(path, current, context),
      lines: [
        ...settingLines(leaves, '', style).map((line) => line + advice),
        ...(problems.length
          ? ['', painter(style)('heading', 'Problems'), ...issueLines(problems.map(issueOf), 'bad', style)]
          : []),
      ],
    };
  },
};
