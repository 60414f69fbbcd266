#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;

double[] effect = [28, 8, -3, 7, -1, 1, 18, 12];
double[] error = [15, 10, 16, 11, 9, 11, 10, 18];

var model = new Model();
Expr mu = model.Parameter("mu", Normal(0, 5));
Expr tau = model.Parameter("tau", HalfCauchy(5));
Expr theta = model.Parameter("theta", Normal(mu, tau).NonCentered(), length: 8);
model.Observe("effect", Normal(theta, error), effect);

Console.WriteLine(model.Sample(new SampleOptions { Seed = 1 }).Summary());
