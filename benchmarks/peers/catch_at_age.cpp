// The saginaw-bay assessment without its by-kill and immigrants: free selectivity, and SDs that are estimated.
#include <TMB.hpp>

template <class Type>
Type objective_function<Type>::operator()() {
  DATA_MATRIX(natural);    // year, age
  DATA_MATRIX(fecundity);  // year, age
  DATA_MATRIX(effort);     // gear, year
  DATA_MATRIX(log_total);
  DATA_IMATRIX(has_total);
  DATA_ARRAY(counts);      // gear, year, age
  DATA_IVECTOR(is_fleet);
  DATA_IVECTOR(walks);
  DATA_VECTOR(time);
  DATA_VECTOR(sd_ratio);
  DATA_VECTOR(age_weight);
  PARAMETER_VECTOR(log_recruits);
  PARAMETER_VECTOR(log_first_year);
  PARAMETER_MATRIX(log_q);
  PARAMETER_MATRIX(log_selectivity);
  PARAMETER_VECTOR(log_sd);

  int gears = effort.rows(), years = natural.rows(), ages = natural.cols();
  matrix<Type> selectivity = exp(log_selectivity.array()), q = exp(log_q.array()), total = natural, numbers(years, ages);
  for (int g = 0; g < gears; g++)
    for (int y = 0; y < years && is_fleet(g); y++) total.row(y) += q(g, y) * effort(g, y) * selectivity.row(g);
  matrix<Type> survival = exp(-total.array());
  vector<Type> ssb(years);
  for (int y = 0; y < years; y++) {
    numbers(y, 0) = exp(log_recruits(y));
    for (int a = 1; a < ages; a++) numbers(y, a) = y ? numbers(y - 1, a - 1) * survival(y - 1, a - 1) : exp(log_first_year(a - 1));
    if (y) numbers(y, ages - 1) += numbers(y - 1, ages - 1) * survival(y - 1, ages - 1);
    ssb(y) = (numbers.row(y).array() * fecundity.row(y).array()).sum();
  }
  matrix<Type> average = numbers.array() * (1 - survival.array()) / total.array();

  Type objective = 0;
  for (int g = 0; g < gears; g++) {
    Type sd = 0.01 + exp(log_sd(g)), q_sd = sd * sd_ratio(g), mean_q = log_q.row(g).mean();
    for (int y = 0; y < years; y++) {
      if (!has_total(g, y)) continue;
      vector<Type> taken(ages);
      for (int a = 0; a < ages; a++)
        taken(a) = selectivity(g, a) * (is_fleet(g) ? average(y, a) : numbers(y, a) * exp(-time(g) * total(y, a)));
      Type all = taken.sum();
      objective += log(sd) + pow((log_total(g, y) - log(all * effort(g, y)) - log_q(g, y)) / sd, 2) / 2;
      for (int a = 0; a < ages; a++) objective -= age_weight(g) * counts(g, y, a) * log(taken(a) / all);
      if (!walks(g) || (y && has_total(g, y - 1)))
        objective += log(q_sd) + pow((log_q(g, y) - (walks(g) ? log_q(g, y - 1) : mean_q)) / q_sd, 2) / 2;
    }
  }
  ADREPORT(ssb);
  return objective;
}
