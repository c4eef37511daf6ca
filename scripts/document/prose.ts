import type { Link, PhrasingContent, RootContent } from "mdast";
import type { Braces } from "../content/narrative/braces.ts";
import { placeOf } from "../content/narrative/walk.ts";
import { attempt, type Diagnostic, error } from "../diagnostics/diagnostic.ts";
import { capitalised } from "../diagnostics/words.ts";
import type { Computation } from "../metrology/model.ts";
import { checkClaim, evaluate } from "./evaluate.ts";
import { BLOCK_WORDS } from "./marks.ts";
import type { Targets } from "./references.ts";
import { misuse, type Scope } from "./scope.ts";

export interface Surroundings {
  computation: Computation;
  targets: Targets;
  diagnostics: Diagnostic[];
  scope: Scope;
  file: string;
}

const WEB_ADDRESS = /^(https?|s?ftps?):\/\/\S+$|^mailto:/i;

function text(value: string): PhrasingContent {
  return { type: "text", value };
}

function reportNodes(reports: readonly string[]): PhrasingContent[] {
  return reports.flatMap((report, index) => [
    text(index === 0 ? "" : index === reports.length - 1 ? " and " : ", "),
    {
      ...(WEB_ADDRESS.test(report) ? { type: "link", url: report } : { type: "emphasis" }),
      children: [text(report)],
    } as PhrasingContent,
  ]);
}

function fill({ directive, place }: Braces, { computation, targets, scope }: Surroundings): PhrasingContent[] {
  if (!directive) return [];
  const context = { computation, scope, place };
  if (directive.kind === "claim") {
    for (const condition of directive.conditions) checkClaim(directive.text, condition, context);
    return [text(directive.text)];
  }
  const query = { ...context, ...directive.expression };
  const [typed = ""] = query.words;
  const head = typed.toLowerCase();
  const cased = (words: string): string => (typed === head ? words : capitalised(words));
  if (BLOCK_WORDS.includes(head)) {
    misuse(
      `"${head}" needs a paragraph of its own.`,
      'Put empty lines around it. To mention it, write "ref" in front.',
      query,
    );
  }
  if (head === "ref") {
    const { id, label, anchor } = targets.find(query);
    return [{ type: "link", url: `#${anchor}`, data: { target: id }, children: [text(cased(label))] }];
  }
  const answer = evaluate(query);
  return head === "reports" && "names" in answer && answer.names.length > 0
    ? reportNodes(answer.names)
    : [text(cased(answer.text))];
}

function checkLink(link: Link, { targets, file }: Surroundings): Diagnostic[] {
  if (WEB_ADDRESS.test(link.url) || (link.url.startsWith("#") && targets.hasAnchor(link.url.slice(1)))) return [];
  const hint = "Give a whole address that starts with https:// or ftp://, or use {{ref …}} inside the memorandum.";
  return [
    error("dangling-reference", placeOf(file, link), `The link "${link.url}" would lead nowhere from the PDF.`, hint),
  ];
}

/** Joins neighbouring texts, so that the result does not depend on which words were computed. */
function joined(nodes: RootContent[]): RootContent[] {
  const result: RootContent[] = [];
  for (const node of nodes) {
    const last = result.at(-1);
    if (node.type === "text" && last?.type === "text") last.value += node.value;
    else result.push(node);
  }
  return result;
}

/** A copy of the nodes with every `{{…}}` replaced. Values enter as nodes, never as Markdown. */
export function resolveProse<T extends RootContent>(nodes: readonly T[], around: Surroundings): T[] {
  const { diagnostics, targets, file } = around;
  const resolved = nodes.flatMap((node: RootContent): RootContent[] => {
    if (node.type === "braces") return attempt(diagnostics, () => fill(node, around)) ?? [];
    if (node.type === "link") diagnostics.push(...checkLink(node, around));
    if (node.type === "text" && node.position)
      diagnostics.push(...targets.checkTyped(node.value, (offset) => placeOf(file, node, offset)));
    const { position: _, ...copy } = node;
    if (node.type === "formula" || node.type === "code") copy.data = { place: placeOf(file, node) };
    return [
      "children" in node
        ? ({ ...copy, children: resolveProse<RootContent>(node.children, around) } as RootContent)
        : copy,
    ];
  });
  return joined(resolved) as T[];
}
