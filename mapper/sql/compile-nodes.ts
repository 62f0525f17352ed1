import { isTrue } from '../expression/values';
import type { Compilation, Renderer } from './compilation';
import { compileForEach } from './compile-foreach';
import { compileText, sequence } from './compile-text';
import { compileTrim } from './compile-trim';
import type { ParsedExpression, ParsedNode, ParsedText } from './parsed-node';
import type { IfNode } from './sql-node';

function compileIf(node: IfNode<ParsedText, ParsedExpression>, compilation: Compilation): Renderer {
  const test = compilation.expression(node.test, isTrue);
  const body = compileNodes(node.children, compilation);
  return (call, out) => {
    if (test(call)) body(call, out);
  };
}

function compileChoose(node: Extract<ParsedNode, { kind: 'choose' }>, compilation: Compilation): Renderer {
  const branches = node.branches.map((branch) => ({
    test: compilation.expression(branch.test, isTrue),
    body: compileNodes(branch.children, compilation),
  }));
  const otherwise = compileNodes(node.otherwise, compilation);
  return (call, out) => {
    const body = branches.find(({ test }) => test(call))?.body ?? otherwise;
    body(call, out);
  };
}

function compileBind(node: Extract<ParsedNode, { kind: 'bind' }>, compilation: Compilation): Renderer {
  const read = compilation.expression(node.value, (value) => value ?? null);
  const slot = compilation.slotOf(node.name);
  return (call) => {
    if (slot !== undefined) call.locals[slot] = read(call);
  };
}

function compileNode(node: ParsedNode, compilation: Compilation): Renderer {
  switch (node.kind) {
    case 'text':
      return compileText(node.text, compilation);
    case 'include':
      return compileNodes(node.children, compilation);
    case 'if':
      return compileIf(node, compilation);
    case 'choose':
      return compileChoose(node, compilation);
    case 'bind':
      return compileBind(node, compilation);
    case 'trim':
      return compileTrim(node, compileNodes(node.children, compilation), compilation);
    case 'foreach':
      return compileForEach(node, compileNodes(node.children, compilation), compilation);
  }
}

export function compileNodes(nodes: readonly ParsedNode[], compilation: Compilation): Renderer {
  return sequence(nodes.map((node) => compileNode(node, compilation)));
}
