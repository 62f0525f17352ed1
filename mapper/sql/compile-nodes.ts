import { isTrue } from '../expression/values';
import type { BodyCompiler, Renderer } from './body-compiler';
import { compileForEach } from './compile-foreach';
import { compileText, sequence } from './compile-text';
import { compileTrim } from './compile-trim';
import type { ParsedExpression, ParsedNode, ParsedText } from './parsed-node';
import type { IfNode } from './sql-node';

function compileIf(node: IfNode<ParsedText, ParsedExpression>, compiler: BodyCompiler): Renderer {
  const test = compiler.expression(node.test, isTrue);
  const body = compileNodes(node.children, compiler);
  return (call, out) => {
    if (test(call)) body(call, out);
  };
}

function compileChoose(node: Extract<ParsedNode, { kind: 'choose' }>, compiler: BodyCompiler): Renderer {
  const branches = node.branches.map((branch) => ({
    test: compiler.expression(branch.test, isTrue),
    body: compileNodes(branch.children, compiler),
  }));
  const otherwise = compileNodes(node.otherwise, compiler);
  return (call, out) => {
    const body = branches.find(({ test }) => test(call))?.body ?? otherwise;
    body(call, out);
  };
}

function compileBind(node: Extract<ParsedNode, { kind: 'bind' }>, compiler: BodyCompiler): Renderer {
  const read = compiler.expression(node.value, (value) => value ?? null);
  const slot = compiler.slotOf(node.name);
  return (call) => {
    if (slot !== undefined) call.locals[slot] = read(call);
  };
}

function compileNode(node: ParsedNode, compiler: BodyCompiler): Renderer {
  switch (node.kind) {
    case 'text':
      return compileText(node.text, compiler);
    case 'include':
      return compileNodes(node.children, compiler);
    case 'if':
      return compileIf(node, compiler);
    case 'choose':
      return compileChoose(node, compiler);
    case 'bind':
      return compileBind(node, compiler);
    case 'trim':
      return compileTrim(node, compileNodes(node.children, compiler), compiler);
    case 'foreach':
      return compileForEach(node, compileNodes(node.children, compiler), compiler);
  }
}

export function compileNodes(nodes: readonly ParsedNode[], compiler: BodyCompiler): Renderer {
  return sequence(nodes.map((node) => compileNode(node, compiler)));
}
