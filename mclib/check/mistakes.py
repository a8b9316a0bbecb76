"""What to say about the mistakes that students often make.

The checks use these by themselves where they can. An exercise can also attach one to a wrong
answer that it expects: ``mistakes={2 / np.pi: check.mistakes.NO_VOLUME}``.
"""

NO_VOLUME = (
    "The volume may have been left out. An integral is the mean of f times the length, area or "
    "volume of the region in which the points were drawn."
)
DIVIDES_BY_HITS = (
    "You may be dividing by the hits, not by n. A point that misses is a term equal to 0, and "
    "it still counts."
)
DEVIATION_AS_ERROR = (
    "That is the standard deviation of one term, which no amount of work changes. Divide it by "
    "√n to get the standard error of the mean."
)
HALF_WIDTH = (
    "That is about twice the standard error, so it may be a 95% half-width. Return one standard "
    "error, with no factor of 1.96 or 2."
)
RATE_AS_SCALE = (
    "The rate has been used as the scale. A rate λ gives a mean of 1/λ, and NumPy and SciPy both "
    "ask for the scale, 1/λ."
)
UNIFORM_RADIUS = (
    "The radius seems to be drawn uniformly, which crowds the centre. In d dimensions a share "
    "r^d of the unit ball lies within radius r, so invert that."
)
LOW_ENVELOPE = (
    "The envelope seems to be too low. Wherever c·q(x) is below p(x) every proposal is accepted, "
    "so the peak is cut off. Choose c no less than the largest value of p/q."
)
NO_Q_IN_RATIO = (
    "q seems to be missing from the acceptance ratio, so the samples follow p·q. Accept with "
    "probability p(x) / (c·q(x))."
)
SURVIVORS = (
    "If this is rejection sampling, you are returning the survivors of n trials. Keep proposing "
    "until n have been accepted."
)
NO_WEIGHTS = (
    "You may be drawing from q and never dividing by q. Each term must be f(x)/q(x), with q "
    "normalised, to undo the uneven sampling."
)
PAIRS_AS_INDEPENDENT = (
    "Were antithetic pairs counted as independent? Average each pair first, and take the "
    "standard error of those averages."
)
NORMALISED_IN_RANGE = (
    "The histogram is normalised inside its range, as density=True does. Divide by the number "
    "of all the samples, including those that fall outside the bins."
)
ACCEPTED_ONLY = (
    "The chain never repeats a value, so it seems to keep accepted moves only. After a "
    "rejection, record the current point again."
)
NEVER_REPEATS = (
    "A rejection should repeat the present state, but your chain never repeats one. Do you keep "
    "accepted moves only, record the proposal in place of the state, or accept every proposal?"
)
NO_HASTINGS = (
    "The Hastings term seems to be missing or upside down. Multiply the ratio by q(x)/q(y), where "
    "q is the density of the whole proposal, with the weights of any mixture."
)
NO_JACOBIAN = (
    "The Jacobian seems to be left out, since the draws follow p(x)/x. A walk in y = log x must "
    "aim at p(x)·x. (For a multiplicative step, that is the Hastings term.)"
)
REDRAWS = (
    "The chain spends too little time near the edge of its range. Do you draw again until the "
    "proposal is allowed? That makes the proposal asymmetric. Count such a proposal as a "
    "rejection, and record the current point again."
)
STALE_DENSITY = (
    "The peak is cut off flat, as if every proposal were compared with the starting point. If you "
    "store the log density of the current point, update it whenever a move is accepted."
)
NEVER_DOWNHILL = (
    "The chain never moves downhill. Are you comparing u with a log ratio? Compare log(u) with "
    "the log ratio, or u with the ratio itself."
)
SHARED_DRAW = (
    "One value is shared by all the samples of a call. Is a random number drawn only once, as "
    "when the size of an array is left out?"
)
IGNORES_RNG = (
    "Your function ignores rng, at least in part: two calls with the same seed gave different "
    "results. Draw every random number from the rng that is passed in, not from np.random or a "
    "new generator. SciPy takes it as random_state=rng."
)
RESEEDS = (
    "Your function gives the same result whatever the seed. Either it reseeds inside, or the "
    "result is hard-coded. Draw from the rng that is passed in."
)
