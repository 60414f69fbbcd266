#:project ../../src/Inference/Inference.csproj
#:property PublishAot=false

using Inference;
using static Inference.Dist;
using static Inference.Fn;

// Made-up data: a row a flat, with its area in square metres and its floor. Rents are in hundreds.
double[,] flats = { { 35, 1 }, { 48, 3 }, { 52, 0 }, { 61, 5 }, { 70, 2 }, { 74, 4 }, { 88, 1 }, { 95, 6 }, { 110, 2 }, { 120, 3 } };
double[] rent = [6.1, 8.0, 7.4, 10.3, 10.1, 11.6, 11.9, 14.8, 15.0, 16.7];

var model = new Model();
Expr intercept = model.Parameter("intercept", Normal(0, 10));
Expr slope = model.Parameter("slope", Normal(0, 1), labels: ["area", "floor"]);
Expr sd = model.Parameter("sd", HalfNormal(2));
model.Observe("rent", Normal(intercept + MatMul(flats, slope), sd), rent);

Posterior posterior = model.Sample(new SampleOptions { Seed = 1 })
    .WithPrediction("new_rent", Normal(intercept + Dot([80, 2], slope), sd));
Console.WriteLine(posterior.Summary());
Console.WriteLine(model.FindMode());
