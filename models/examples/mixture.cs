#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;

// Simulated lengths of fish from two year classes.
var random = new RandomStream(seed: 1);
double[] lengths = [.. Enumerable.Range(0, 300).Select(_ => (random.NextDouble() < 0.7 ? Normal(12, 1.5) : Normal(19, 2)).Draw(random))];

var model = new Model();
Expr mean = model.Parameter("mean", Normal(15, 5).Ordered(), length: 2);
Expr sd = model.Parameter("sd", LogNormal(0.5, 0.5), length: 2);
Expr share = model.Parameter("share", Dirichlet([2, 2]));
model.Observe("length", Mixture(share, Normal(mean[0], sd[0]), Normal(mean[1], sd[1])), lengths);

Console.WriteLine(model.Sample(new SampleOptions { Seed = 1 }).Summary());
