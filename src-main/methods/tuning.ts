/**
 * Every number that tunes a search, standard errors or a profile. `docs/methods.md` says where each enters, and
 * `npm run bench:search -- --tune NAME=VALUE` shows what it is worth. A pair of log units is so many, and so
 * many more for each estimated number.
 */
export const TUNING = {
  noise: {
    /** The standard errors by which a height must be above another to be clearly so. */
    clearErrors: 2.5,
    /** Those by which a measurement must differ from what was expected to overrule it. Filters have heavy tails. */
    surprise: 4,
    /** Observations whose errors are taken to go together. */
    shortestBatch: 6,
    /** In log units, the most bias that is taken out of a batch. More would be mostly noise. */
    mostBias: 1,
    /** Of particles, in one filter. */
    mostTiles: 1000,
  },
  guide: {
    /** In scales, how far from where it was learned a guide gives twice the variance. */
    reach: 0.2,
    /** The variance that a filter with the fewest particles need not come below. */
    enough: 1,
    /** Of the work that is planned, the share that a task can be counted on to use. */
    ofPlanned: 0.5,
    /** Of a unit's work, the most that goes to appraising it again. */
    appraisalShare: 0.03,
    /** That errors do not carry over from batch to batch counts for as much as so many measurements of it. */
    ratiosOfOne: 8,
  },
  frame: {
    /** The scale of a `real` parameter, as a share of its start range. */
    realScale: 0.25,
    /** In scales, before any has been measured. */
    firstAxes: 0.1,
    /** The variance of the information along an axis, about the 1 that the last round made it. */
    doubt: 0.25,
    /** The variance by which a model that does not quite fit parts products of scores from curvature. */
    misfit: 0.05,
    /** Axes, where there is no noise. Beyond them, pairs are left to the products of scores. */
    mostPaired: 50,
  },
  spacing: {
    /** In standard errors. */
    least: 0.05,
    /** The third derivative along an axis: from one observation, and for each scale of its length. */
    skew: 3,
    skewOfScale: 4,
    /** In scales. */
    longestMove: 1,
  },
  step: {
    /** The share of its gain that a step leaves, since the objective is not a quadratic. */
    leftOver: 0.2,
    /** In scales, however large the region. A longer one can throw a parameter onto the plateau at its edge. */
    longest: 1.5,
    /** In log units, the most that a step may promise and yet be taken with no trial. */
    mostUntried: 1,
    /** A ridge clearly turns if the square of its turn is so many times what noise and chance would give. */
    turning: 2.5,
    /** In standard errors, the step beyond which a turn that was measured here counts for less. */
    curvedWithin: 3,
    grow: 2,
    shrink: 4,
    mostTries: 6,
  },
  jump: {
    /** In log units. */
    leastGain: 0.01,
    /** Rounds. */
    every: 5,
    /** In scales, the standard error from which a number has no slope to go by. */
    flat: 0.6,
    /** Values that it is tried at. */
    rungs: 4,
    /** The most by which the particles are multiplied for that. */
    mostTimes: 16,
    /** On a log or logit scale, the steps by which one that has not wandered is tried. */
    offEdge: [1, 2],
    /** Times that an event is tried at: so many steps to each side, and so many across its start range. */
    eventSteps: [0.5, 1, 2, 3, 5, 8, 13, 21],
    eventGrid: 12,
  },
  climb: {
    /** The shortfall that a round's noise should leave: a share of what there is, or of the tolerance if that is more. */
    noise: { ofShortfall: 0.25, ofTolerance: 0.6 },
    /** The most for a round: a share of the work, or of what has been spent if that is more. */
    roundShare: 0.1,
    ofSpent: 0.3,
    mostRounds: 200,
    /** The shortfalls at which climbs stop. */
    tolerances: { rival: [0.3, 0.003], last: [0.15, 0.001], profile: [0.02, 0.001] },
    exactTolerance: 1e-4,
    /** For a climb from near the top. Its tolerance is for each axis. */
    brief: { rounds: 6, tolerance: { noisy: 0.04, exact: 0.005 } },
  },
  pooling: {
    /** Along each axis. With no noise, they fill lanes that would be idle. */
    nodes: { noisy: 3, exact: 9 },
    /** In scales. A smaller spread would be lost in rounding, and is as good as none. */
    leastSpread: 1e-7,
    /** In scales, how far from where a unit's curvature was measured it still serves. */
    reach: 0.1,
    mostProbes: 20,
    /** A probe is the last if the log of each axis changed by less, and the middle is within so many of them. */
    steady: 0.3,
    offCentre: 0.7,
    /** In spreads, half the longest first step to the middle. */
    firstReach: 1,
    /** Of an evaluation's particles. */
    probeShare: 0.25,
    /** That the climbs of a search with given sizes may take between them. Each takes about 15 to reach a spread of 0. */
    fewestRounds: 80,
    /** The shortfall that a settled fit climbs on to, with at most so much of the work that it has taken. */
    polish: { tolerance: [0.03, 0.001], share: 0.4 },
  },
  search: {
    /** With no time, the work is the most of these: passes for the square of a unit's numbers, passes, and particle-steps. */
    work: { perSquare: 25_000, passes: 800_000, steps: 5e9 },
    /** Of the work. The climbs have the rest, of which those before the last have `rivals`. */
    shares: {
      exploring: 0.15,
      searching: 0.2,
      evaluation: 0.02,
      mostEvaluation: 0.15,
      rivals: 0.45,
    },
    iterations: { exploring: 30, searching: 70, exact: 3 },
    /** So many, and so many more for each of a unit's numbers. */
    starts: { noisy: [16, 4], exact: [8, 1] },
    /** Of the box that a model with no random draws is explored in, while the data are impossible all through it. */
    mostDoublings: 4,
    /** The units that choose among its points, and the points that each unit tries for each of its own numbers. */
    sampling: { mostUnits: 50, fewestPoints: 16 },
    /** The share of the starts that go on, and of a stage's iterations that its estimate is averaged over. */
    kept: 1 / 3,
    /** However noisy the filter is, this many go on. */
    fewestKept: 4,
    /** Of a unit's log-likelihood. With more, resampling follows luck as much as the parameters. */
    filterVariance: 1,
    mostParticles: 20_480,
    /** The rounds that a climb before the last should have, and those without which climbing is not worth its work. */
    rounds: { rival: 24, fewest: 3 },
    mostClimbs: 6,
    /** Starts that must end at the same height. */
    agreeing: { noisy: 2, exact: 3 },
    /** Of the work that is left, the most for a climb that challenges the highest. */
    challengeShare: 0.5,
    /** Of the first fit's work, for a fit to newer data. */
    refitShare: 1 / 3,
    /** Of the work of a refit with another role, for an earlier estimate that had not settled. */
    earlierShare: 0.2,
  },
  verdict: {
    nearTop: [0.4, 0.002],
    sameHeight: [1, 0.005],
    /** In log units, the depth that parts two peaks, and within which another is almost as good. */
    valley: 2,
    /** For a search with no climb, the log units that matter: so many, and so many more for each unit. */
    material: [2, 0.03],
    /** On a log or logit scale, how far outside its start range a number is near a boundary. */
    outside: 3,
  },
  errors: {
    /** Of a search's work, and for a run of their own, of what a search may take. */
    share: 0.17,
    ownShare: 0.4,
    /** About a second's work, in particle-steps times the numbers that a particle carries. */
    spare: 5e8,
    /** In scales, the standard error of a number that the data say nothing about. A `real` one's scale is only a guess. */
    vagueWidth: 4,
    realTimes: 10,
    /** The rounds that find the axes: the most that there are, and the share of the work for each. */
    brief: { most: 7, share: 0.07 },
    steady: { factor: 2, share: 0.9 },
    /** In the last round, which should owe nothing to the others. */
    doubt: 4,
    /** The variance of the gradient below which more particles are of no use. */
    precision: 1e-5,
    /** Second differences want longer steps than slopes do, by this factor. */
    spacing: 2,
    /** With no noise, the spacing of a second measurement, and the change by which a staircase gives itself away. */
    secondSpacing: 0.13,
    mostChange: 0.2,
    /** Of what is known about a number, the least that must come from the data. */
    leastFromData: 0.8,
    /** In vague widths, the least standard error of a number that is flat in its own right. */
    ownFlatness: 0.25,
    /** In log units, what a straight step of one standard error may lose by leaving a curved ridge. */
    mostFall: 2,
    /** In standard errors from the top: where to warn, and where to withhold. */
    offPeak: { warned: 1, withheld: 2 },
    /** Correlations from which two numbers are named together: if both are flat, and if neither is. */
    tied: { flat: 0.4, known: 0.95 },
    /** In half-widths of an interval, how far a curved ridge may take a number, and the largest error that counts for it. */
    leaning: { least: 0.5, mostError: 1.25 },
  },
  bias: {
    /** In standard errors, a bias that is corrected, if the whole step is so many Monte Carlo errors longer than noise would make it. */
    matters: 1 / 3,
    clearErrors: 1.5,
    /** One that is not corrected is mentioned if it may be so large. */
    worthSaying: 1,
    /** The bias that the panel's sizes must suggest for it to be measured. With noise, a smaller one could not be told from none. */
    suggested: { noisy: 0.5, exact: 0.2 },
    /** The same for the error in a likelihood ratio's mean, in its standard deviations. */
    suggestedOfRatio: { noisy: 0.1, exact: 0.01 },
    /** Of a search's work. Of that, the share for the real units' climb, and in a simulated panel, for theirs. */
    share: 0.3,
    realShare: 0.15,
    climbShare: 0.5,
    /** In standard errors, the Monte Carlo error at which it stops. */
    precision: 0.1,
    /** The same for a likelihood ratio's mean, whose p-value shows smaller errors. */
    precisionOfRatio: 0.04,
    /** The share of a step that is left in doubt, since the equations are not linear. */
    leftOver: 0.25,
    rounds: { planned: 8, most: 40 },
    /** What a simulated panel takes with the fewest particles, in measurements along all the axes. */
    measurements: { noisy: 5, exact: 14 },
    /** Simulated ones: for a round's regression, and for the corrected standard errors. */
    units: { inRound: 100, inAll: 600 },
    /** The variance by which short series part a profile score's variance, and its answer to the truth, from the information. */
    doubt: 0.1,
    /** Of the best spacing for a single measurement. */
    spacing: 0.5,
    /** In the widths of the units' estimates, how far out one counts. */
    clip: 2,
    /** In log units, the most that a step of one standard error can gain from the truth. */
    mostRise: 6,
    /** Of a corrected estimate, as a share of the maximum's. */
    leastVariance: 0.1,
  },
  ends: {
    /** Of a search's work. Of that, the share for the other units' prior, and of what is left, for a step's climb. */
    share: 0.12,
    othersShare: 0.15,
    stepShare: 0.4,
    /** For a step's drop: the share of what is left, and the most tiles of particles. */
    drop: { share: 0.15, mostTiles: 32 },
    /** With noise, the observations for each of a unit's own numbers beyond which the quadratic is left to serve. */
    longSeries: 50,
    mostSteps: 12,
    /** What one side takes at the least, in measurements along all the axes. */
    measurements: 4,
    /** The most by which a step multiplies the distance from the top, and on a log scale, the most that it rises. */
    growth: 3,
    longestRise: 2,
    /** In standard errors, how near the end a point must be. */
    near: 0.25,
    /** In log units, a point's Monte Carlo error and shortfall together. */
    mostDoubt: 1,
  },
  profile: {
    /** Its work, as a multiple of the fit's search, and the share of that for evaluations. */
    timesFit: 1.5,
    evaluationShare: 0.45,
    /** A climb from near by needs few rounds. */
    rounds: 3,
    /** Steps from the top to the profile's depth. A walk that only scouts for a grid takes half as many. */
    steps: 7,
    /** How far it goes: log units below the cut-off, or Monte Carlo errors below the top if that is more. */
    depth: { beyondCutoff: 4, errors: 8 },
    /** In log units, the least difference between points that matters. */
    margin: 0.5,
    /** In log units, how much more than the others a point may still have to gain. */
    unfinished: 1,
    /** A side ends after so many points in a row below the cut-off. */
    lowInARow: 4,
    /** In steps, the widest gap in which an end may lie, and as a share of the interval the narrowest that is halved. */
    gaps: { widest: 1.6, narrowest: 1 / 40 },
    mostPoints: 80,
    /** On a log or logit scale, this far past the start range is as good as the domain's edge. */
    farPastRange: 10,
    /** Other units count through a quadratic only if they are this many, and no more of the variance comes through them. They give at least so much of what is known. */
    alone: { fewestOthers: 4, mostThroughShared: 0.8, leastFromOthers: 0.05 },
  },
  interval: {
    /** Points: for the smooth at its default span with a few to spare, and for any interval. */
    fewest: { smoothed: 12, interpolated: 7 },
    /** In log units beyond its noise, how far off the smooth a point contradicts it, and is worth a warning. */
    miss: { least: 0.1, warned: 0.25 },
    /** Across a greater fall in the root of the drop, nothing says where between two points the interval ends. */
    widestFall: 2,
    /** Of the interval's width. Within a narrower gap, such a fall is a cliff. */
    cliff: 0.1,
    /** A parameter that closes in geometrically, and makes `lateShare` of its way in the second half, has a tenth left. */
    drift: { fewestSearches: 8, lateShare: 0.25 },
  },
  time: {
    /** The share of a time that a brief trial's pace is trusted with, and the share that the clock allows. */
    planned: 0.8,
    used: 0.97,
    /** The share of a time that goes to that trial, up to so many seconds. */
    trial: { share: 0.002, mostSeconds: 10 },
    /** As a share of a task's work, what the trial's pace counts for against the task's own. */
    trialWeight: 0.02,
  },
};
