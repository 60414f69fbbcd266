#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;
using static Inference.Fn;

// Made-up concentrations of a drug in the blood, hours after 100 mg by mouth.
double[] hours = [0.5, 1, 2, 3, 4, 6, 8, 12];
double[] concentration = [2.1, 3.1, 3.6, 3.1, 2.8, 1.8, 1.3, 0.55];

var model = new Model();
Expr absorption = model.Parameter("absorption", LogNormal(0, 0.4));
Expr elimination = model.Parameter("elimination", LogNormal(-1.5, 0.4));
Expr volume = model.Parameter("volume", LogNormal(3, 0.5));
Expr noise = model.Parameter("noise", HalfNormal(0.2));

// The state is the amount in the gut and the amount in the blood.
Expr amounts = SolveOde((t, y) => [-absorption * y[0], absorption * y[0] - elimination * y[1]], initial: [100, 0], times: hours);
model.Observe("concentration", LogNormal(Log(amounts[.., 1] / volume), noise), concentration);

Console.WriteLine(model.Sample(new SampleOptions { Seed = 1, TargetAcceptance = 0.9 }).Summary());
