# The benchmark models, as arguments for pomp(). The cholera model is pomp's own dacca().

measles <- function() list(
  statenames = c("S", "E", "I", "C"),
  accumvars = "C",
  partrans = parameter_trans(
    log = c("R0", "sigma", "gamma", "iota", "sigmaSE", "psi"),
    logit = c("amplitude", "cohort", "rho"),
    barycentric = c("S_0", "E_0", "I_0", "R_0")
  ),
  rinit = Csnippet("
    double people = pop / (S_0 + E_0 + I_0 + R_0);
    S = nearbyint(people * S_0);
    E = nearbyint(people * E_0);
    I = nearbyint(people * I_0);
    C = 0;
  "),
  rprocess = euler(delta.t = 1 / 365.25, Csnippet("
    double year = t - floor(t), day = 365.25 * year;
    int in_term = (day >= 6.9 && day <= 100.1) || (day >= 114.9 && day <= 199.1) ||
                  (day >= 251.9 && day <= 300.1) || (day >= 307.9 && day <= 356.1);
    double season = in_term ? 1 + amplitude * 0.2411 / 0.7589 : 1 - amplitude;
    double contact = R0 * season * (1 - exp(-(gamma + mu) * dt)) / dt;
    double intake = fabs(year - 251.0 / 365) < dt / 2 ? cohort / dt : 0;
    double noise = rgammawn(sigmaSE, dt) / dt;
    double from_S[] = {contact * pow(I + iota, alpha) / pop * noise, mu};
    double from_E[] = {sigma, mu}, from_I[] = {gamma, mu};
    double left_S[2], left_E[2], left_I[2];
    reulermultinom(2, S, from_S, dt, left_S);
    reulermultinom(2, E, from_E, dt, left_E);
    reulermultinom(2, I, from_I, dt, left_I);
    S += rpois(births * (1 - cohort + intake) * dt) - left_S[0] - left_S[1];
    E += left_S[0] - left_E[0] - left_E[1];
    I += left_E[0] - left_I[0] - left_I[1];
    C += left_I[0];
  ")),
  dmeasure = Csnippet("
    if (ISNA(cases)) {
      lik = 1;
    } else {
      double expected = rho * C, spread = sqrt(expected * (1 - rho + psi * psi * expected));
      double below = cases > 0 ? pnorm(cases - 0.5, expected, spread, 1, 0) : 0;
      lik = pnorm(cases + 0.5, expected, spread, 1, 0) - below + 1e-18;
    }
    if (give_log) lik = log(lik);
  ")
)

gompertz <- function() list(
  statenames = "X",
  partrans = parameter_trans(log = c("r", "sigma", "tau")),
  rinit = Csnippet("X = X_0;"),
  rprocess = discrete_time(delta.t = 1, Csnippet("
    double memory = exp(-r * dt);
    X = pow(K, 1 - memory) * pow(X, memory) * rlnorm(0, sigma);
  ")),
  dmeasure = Csnippet("lik = dlnorm(Y, log(X), tau, give_log);")
)

contacts <- function() list(
  statenames = c("rate", "dispersion", "episode_left", "expected"),
  rinit = Csnippet("
    dispersion = fmax(rgamma(mu_D * mu_D / (sigma_D * sigma_D), sigma_D * sigma_D / mu_D), 1e-6);
    rate = rgamma(mu_X * mu_X / (sigma_X * sigma_X), sigma_X * sigma_X / mu_X);
    episode_left = rexp(1 / mu_R);
    expected = 0;
  "),
  rprocess = discrete_time(delta.t = 1, Csnippet("
    double months = 6;
    expected = 0;
    while (episode_left < months) {
      expected += episode_left * rate;
      months -= episode_left;
      episode_left = rexp(1 / mu_R);
      rate = rgamma(mu_X * mu_X / (sigma_X * sigma_X), sigma_X * sigma_X / mu_X);
    }
    expected = (expected + months * rate) * pow(alpha, t);
    episode_left -= months;
  ")),
  dmeasure = Csnippet("lik = dnbinom_mu(y, dispersion, expected, give_log);")
)

consett <- function() list(
  statenames = c("S", "I", "R", "C"),
  accumvars = "C",
  partrans = parameter_trans(log = "Beta", logit = c("rho", "eta")),
  rinit = Csnippet("S = nearbyint(N * eta); I = 1; R = nearbyint(N * (1 - eta)); C = 0;"),
  rprocess = euler(delta.t = 1 / 7, Csnippet("
    double infected = rbinom(S, -expm1(-Beta * I / N * dt));
    double recovered = rbinom(I, -expm1(-mu_IR * dt));
    S -= infected;
    I += infected - recovered;
    R += recovered;
    C += recovered;
  ")),
  dmeasure = Csnippet("lik = dnbinom_mu(cases, k, rho * C, give_log);")
)

polio <- function() list(
  statenames = c("SO", "IO", "IB"),
  partrans = parameter_trans(
    log = c("psi", "rho", "tau", "sigma_dem", "sigma_env"), logit = c("SO_0", "IO_0")
  ),
  rinit = Csnippet("SO = pop * SO_0; IO = pop * IO_0; IB = 0;"),
  rprocess = euler(delta.t = 1 / 12, Csnippet("
    double transmission = exp(b1 * season1 + b2 * season2 + b3 * season3 +
                              b4 * season4 + b5 * season5 + b6 * season6);
    double force = transmission * (IO + IB) / pop + psi;
    double variance = sigma_dem * sigma_dem / force + sigma_env * sigma_env;
    if (variance >= 1e-6) force *= rgamma(1 / variance, variance);
    double e = exp(-(force + delta) * dt), caught = (1 - e) * force / (force + delta);
    SO = (SO + births * e * e * e * e * e) * e;
    IO = SO * caught;
    IB = births * (1 + e * (1 + e * (1 + e * (1 + e * (1 + e))))) * caught;
  ")),
  dmeasure = Csnippet("
    double expected = rho * IO, spread = sqrt(expected + tau * IO * tau * IO);
    double below = cases > 0 ? pnorm(cases - 0.5, expected, spread, 1, 0) : 0;
    lik = pnorm(cases + 0.5, expected, spread, 1, 0) - below + 1e-25;
    if (give_log) lik = log(lik);
  ")
)

blowflies <- function() list(
  statenames = c("N", paste0("lag", 1:14)),
  partrans = parameter_trans(log = c("P", "delta", "N0", "sigma_P", "sigma_d", "sigma_y")),
  rinit = Csnippet("
    const double counts[] = {397, 450.5, 504, 590, 676, 738.5, 801, 829.5, 858, 884.5, 911, 926.5, 942, 945, 948};
    for (int day = 0; day < 15; day++) (&N)[day] = counts[day];
  "),
  rprocess = discrete_time(delta.t = 1, Csnippet("
    double recruits = rpois(P * lag14 * exp(-lag14 / N0) * rgammawn(sigma_P, dt));
    double survivors = rbinom(N, exp(-delta * rgammawn(sigma_d, dt)));
    for (int day = 14; day > 0; day--) (&N)[day] = (&N)[day - 1];
    N = survivors + recruits;
  ")),
  dmeasure = Csnippet("lik = dnbinom_mu(adults, 1 / (sigma_y * sigma_y), N, give_log);")
)

# Day 0 is 2023-10-01. An array's elements lie side by side, so C reads it from its first.
ages <- function() {
  bands <- function(...) c(t(outer(c(...), 1:16, paste0)))
  constants <- with(read.csv("constants.csv"), split(value, array))
  array_in_c <- function(name, values) {
    sprintf("static const double %s[] = {%s};", name, toString(format(values, digits = 17)))
  }
  list(
    statenames = bands("S", "E", "F", "I", "C"),
    accumvars = bands("C"),
    globals = Csnippet(paste(
      array_in_c("residents", round(constants$population / 200)),
      array_in_c("contacts", constants$contacts)
    )),
    partrans = parameter_trans(
      log = c("q", "seeding", "k"), logit = bands("rho"),
      toEst = Csnippet("T_holiday = logit((holiday - 0.2) / 0.8);"),
      fromEst = Csnippet("holiday = 0.2 + 0.8 * expit(T_holiday);")
    ),
    rinit = Csnippet("for (int a = 0; a < 80; a++) (&S1)[a] = a < 16 ? residents[a] : 0;"),
    rprocess = euler(delta.t = 0.5, Csnippet("
      double *S = &S1, *E = &E1, *F = &F1, *I = &I1, *C = &C1, prevalence[16];
      if (t == 31) for (int a = 13; a < 16; a++) S[a] -= nearbyint(coverage * S[a]);
      double weather = rgammawn(noise, dt) / dt;
      double moves_on = -expm1(-2 * sigma * dt), recovers = -expm1(-gamma * dt);
      for (int b = 0; b < 16; b++) prevalence[b] = I[b] / residents[b];
      for (int a = 0; a < 16; a++) {
        double met = 0, term = t >= 22 && t < 36 && a >= 1 && a <= 3 ? holiday : 1;
        for (int b = 0; b < 16; b++) met += contacts[16 * a + b] * prevalence[b];
        double infected = rbinom(S[a], -expm1(-(q * term * weather * met + seeding) * dt));
        double moved = rbinom(E[a], moves_on), onset = rbinom(F[a], moves_on);
        S[a] -= infected;
        E[a] += infected - moved;
        F[a] += moved - onset;
        I[a] += onset - rbinom(I[a], recovers);
        C[a] += onset;
      }
    ")),
    dmeasure = Csnippet("
      lik = 0;
      for (int a = 0; a < 16; a++) lik += dnbinom_mu((&cases1)[a], k, (&rho1)[a] * (&C1)[a] + 0.01, 1);
      if (!give_log) lik = exp(lik);
    ")
  )
}
