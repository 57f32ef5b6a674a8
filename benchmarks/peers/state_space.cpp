// Random recruitment, survival and fishing, with lognormal catches and indices at age. The first gear is the fleet.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_MATRIX(natural);    // year, age
  DATA_MATRIX(fecundity);  // year, age
  DATA_VECTOR(time);       // gear
  DATA_VECTOR(log_record);
  DATA_IMATRIX(about);     // For each record: its gear, year, age, SD, catchability and unreported factor, or -1.
  DATA_IVECTOR(walk_sd);   // age
  PARAMETER_MATRIX(log_n);
  PARAMETER_MATRIX(log_f);
  PARAMETER_VECTOR(log_q);
  PARAMETER_VECTOR(log_unreported);
  PARAMETER_VECTOR(log_record_sd);
  PARAMETER_VECTOR(log_walk_sd);
  PARAMETER(log_recruitment_sd);
  PARAMETER(log_survival_sd);
  PARAMETER(z_correlation);

  int years = natural.rows(), ages = natural.cols();
  matrix<Type> total = natural.array() + exp(log_f.array());
  Type objective = 0, rho = tanh(z_correlation);
  for (int y = 1; y < years; y++) {
    objective -= dnorm(log_n(y, 0), log_n(y - 1, 0), exp(log_recruitment_sd), true);
    for (int a = 1; a < ages; a++) {
      Type left = log_n(y - 1, a - 1) - total(y - 1, a - 1);
      if (a == ages - 1) left = log(exp(left) + exp(log_n(y - 1, a) - total(y - 1, a)));
      objective -= dnorm(log_n(y, a), left, exp(log_survival_sd), true);
    }
    Type before = 0;
    for (int a = 0; a < ages; a++) {
      Type sd = exp(log_walk_sd(walk_sd(a))), step = log_f(y, a) - log_f(y - 1, a);
      objective -= dnorm(step, rho * sd * before, a ? sd * sqrt(1 - rho * rho) : sd, true);
      before = step / sd;
    }
  }
  for (int i = 0; i < log_record.size(); i++) {
    int g = about(i, 0), y = about(i, 1), a = about(i, 2);
    Type z = total(y, a), fitted = log_n(y, a);
    fitted += g ? log_q(about(i, 4)) - time(g) * z : log_f(y, a) + log((1 - exp(-z)) / z);
    if (about(i, 5) >= 0) fitted -= log_unreported(about(i, 5));
    objective -= dnorm(log_record(i), fitted, exp(log_record_sd(about(i, 3))), true);
  }
  vector<Type> ssb = (exp(log_n.array()) * fecundity.array()).rowwise().sum();
  ADREPORT(ssb);
  return objective;
}
