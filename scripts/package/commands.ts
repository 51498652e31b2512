/** Command lines for the installed package: at least one for every command, run in this order. */
const PROBLEM = "--noise 0.1 --offset 0.6 --start 0";
const SWEEP = `sweep ${PROBLEM} --t-max 1 --step 1 --vary omega=1,2,3 --amplitude 0.1 --threads 2`;

/** A line of the shell, what it prints on stdout and stderr, and its status unless that is 0. */
export const COMMAND_LINES: [line: string, prints: RegExp, status?: number][] = [
  [`npx --no-install fpt solve ${PROBLEM} --at 1`, /^t,density,survival,rate\n1,0\.1/],
  [`fpt solve ${PROBLEM} --out g.csv.gz --plot g.svg && cat g.svg`, /^<svg.*<path/ms],
  [`fpt solve ${PROBLEM} --t-max 100 --step 0.001 | head -n 1`, /^t,density,survival,rate\n/],
  [`fpt solve ${PROBLEM} --method langevin --paths 2e3 --t-max 200 --times t.csv`, /langevin/],
  ["fpt solve --problem absent.json", /^error: .*there is no such file/, 2],
  [`fpt solve ${PROBLEM} --out absent/g.csv`, /^error: .*its folder does not exist/, 2],
  [`fpt compare ${PROBLEM} --t-max 4 --paths 2e3`, /fokker-planck/],
  ["fpt rate --barrier 5", /erf/],
  [`fpt stats ${PROBLEM}`, /mean/],
  [`fpt spikes ${PROBLEM} --reset 0 --t-max 100 --seed 1`, /\d/],
  [`cat g.csv.gz | fpt check - ${PROBLEM}`, /PASS/],
  ["fpt verify --template javascript --out adapter.mjs && cat adapter.mjs", /YOUR SOLVER/],
  [
    'fpt verify --command "cat /dev/stdin | fpt serve" --cases 2 --property agreement --report v.html',
    /PASS/,
  ],
  [
    'fpt verify --command "node adapter.mjs" --tol 1e-12 --cases 2 --property agreement --time-limit 2',
    /FAIL/,
    1,
  ],
  ["fpt verify --command absent-solver", /could not be started/, 2],
  ["fpt paper --out figures --paths 1e3 && ls figures", /index\.html/],
  [`fpt ${SWEEP} --shard 1/2 --out 1.jsonl && fpt ${SWEEP} --shard 2/2 --out 2.jsonl`, /^/],
  ["fpt merge 1.jsonl 2.jsonl", /^omega,.*\n1,1,.*\n2,1,.*\n3,1,/s],
  [`echo '{"problem": {"noise": 0.1}}' | fpt serve --tol 1e-6`, /"converged": true/],
];
