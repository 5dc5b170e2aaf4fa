// Times LEMON on one DIMACS file; reading is not timed.
//   lemon_peer FILE simplex|cost-scaling|capacity-scaling SECONDS
// Prints "<status> <cost> <seconds>", or dies of SIGALRM once the solve has taken SECONDS.
#include <chrono>
#include <cstdio>
#include <fstream>
#include <string>
#include <unistd.h>

#include <lemon/capacity_scaling.h>
#include <lemon/cost_scaling.h>
#include <lemon/dimacs.h>
#include <lemon/network_simplex.h>
#include <lemon/smart_graph.h>

using Graph = lemon::SmartDigraph;
using Int = long long;

struct Problem {
  Graph graph;
  Graph::ArcMap<Int> lower{graph}, upper{graph}, cost{graph};
  Graph::NodeMap<Int> supply{graph};
};

template <class Solver> int run(const Problem& p) {
  auto start = std::chrono::steady_clock::now();
  Solver solver(p.graph);
  auto status = solver.lowerMap(p.lower).upperMap(p.upper).costMap(p.cost).supplyMap(p.supply).run();
  std::chrono::duration<double> took = std::chrono::steady_clock::now() - start;
  bool optimal = status == Solver::OPTIMAL;
  const char* name = optimal ? "optimal" : status == Solver::INFEASIBLE ? "infeasible" : "unbounded";
  std::printf("%s %lld %.6f\n", name, optimal ? solver.template totalCost<Int>() : 0, took.count());
  return 0;
}

int main(int argc, char** argv) {
  if (argc != 4) return 2;
  std::ifstream in(argv[1]);
  Problem p;
  lemon::readDimacsMin(in, p.graph, p.lower, p.upper, p.cost, p.supply);
  alarm(std::stoi(argv[3]));
  std::string method = argv[2];
  if (method == "simplex") return run<lemon::NetworkSimplex<Graph, Int, Int>>(p);
  if (method == "cost-scaling") return run<lemon::CostScaling<Graph, Int, Int>>(p);
  if (method == "capacity-scaling") return run<lemon::CapacityScaling<Graph, Int, Int>>(p);
  return 2;
}
