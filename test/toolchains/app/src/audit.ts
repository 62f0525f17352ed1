import { Around, Aspect, createAnnotation, Order, type ProceedingJoinPoint } from 'beanbatis';

export const Audited = createAnnotation<string>();

@Aspect()
@Order(-1)
export class Audit {
  readonly entries: string[] = [];

  @Around({ decorator: Audited })
  async record(call: ProceedingJoinPoint): Promise<unknown> {
    this.entries.push(`${call.getAnnotation(Audited)} to ${call.args[1]}`);
    return call.proceed();
  }
}
