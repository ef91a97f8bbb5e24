const { EventEmitter } = require('node:events');
const rx = require('rxjs');
const { TestScheduler } = require('rxjs/testing');

const print = (label) => ({
  next: (value) => console.log(label, value),
  error: (error) => console.log(label, error.name, error instanceof rx.EmptyError),
  complete: () => console.log(label, 'done'),
});

rx.range(1, 9)
  .pipe(
    rx.groupBy((n) => n % 3),
    rx.mergeMap((group) =>
      group.pipe(
        rx.scan((sum, n) => sum + n),
        rx.pairwise(),
        rx.toArray(),
      ),
    ),
  )
  .subscribe(print('groups'));
rx.EMPTY.pipe(
  rx.first(),
  rx.retry(2),
  rx.finalize(() => console.log('finalized')),
).subscribe(print('empty'));

const emitter = new EventEmitter();
const price = new rx.BehaviorSubject(3);
const shared = rx.combineLatest([rx.fromEvent(emitter, 'order'), price]).pipe(rx.shareReplay({ refCount: true }));
const subscription = shared.subscribe(print('orders'));
emitter.emit('order', 'tea');
price.next(4);
subscription.unsubscribe();
console.log('listeners', emitter.listenerCount('order'));

new TestScheduler((actual) => console.log(JSON.stringify(actual))).run(({ cold, expectObservable }) => {
  const source = cold('-a-b----c--|');
  expectObservable(
    source.pipe(
      rx.debounceTime(3),
      rx.switchMap((key) => cold('-x-x|', { x: key })),
    ),
  ).toBe('');
  expectObservable(rx.zip(source, rx.interval(2)).pipe(rx.bufferTime(4), rx.timeout(9))).toBe('');
});

async function* letters() {
  yield* 'abc';
}
const delayed = rx.from(letters()).pipe(
  rx.concatMap(async (letter) => letter.toUpperCase()),
  rx.observeOn(rx.asapScheduler),
);
rx.lastValueFrom(rx.forkJoin([delayed.pipe(rx.toArray()), rx.timer(1)])).then(console.log);
