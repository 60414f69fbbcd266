using Inference.Compiler;
using Inference.Graph;
using static Inference.Dist;
using static Inference.Fn;

namespace Inference.Tests.Compiler;

public class EmitterTests
{
    public static TheoryData<int> Widths => [1, 2, 4, 8];

    [Theory]
    [MemberData(nameof(Widths))]
    public void EmittedCodeTheInterpreterAndFiniteDifferencesAgreeOnRandomGraphs(int lanes)
    {
        var random = new RandomStream(lanes);
        for (int length = 1; length <= 35; length++)
        {
            Model model = RandomGraph.Create(random.NextInt64(), length);
            var oracle = new Oracle(model);
            double[] position = Gradients.RandomPosition(oracle.Dimension, random.NextInt64());
            CompiledModel emitted = model.Compile(new CompileOptions { Lanes = lanes });
            Assert.True(emitted.IsEmitted);
            Gradients.Agree(oracle, emitted, position);
            Gradients.Agree(oracle, model.Compile(new CompileOptions { Interpret = true }), position);
            Gradients.MatchDifferences(emitted, position);
        }
    }

    [Theory]
    [MemberData(nameof(Widths))]
    public void ASumOfLogsKeepsItsDigitsAndItsEdgesAsAProduct(int lanes)
    {
        Elementwise[] functions = [Functions.Log, Functions.Log1pExp, Functions.LogAddExp];
        foreach ((Elementwise function, int length) in functions.SelectMany(
            function => new[] { (function, 67), (function, 9001), (function, 40_003) }))
        {
            Node x = Nodes.Input(Dependence.Continuous, 0, Shape.Vector(length));
            Node sum = Nodes.Sum(function == Functions.LogAddExp ? function.Of(x, 2 * x) : function.Of(x));
            Evaluator evaluator = Pipeline.Compile(new Subgraph(sum, length), new CompileOptions { Lanes = lanes }).CreateEvaluator();
            foreach ((double most,
                double one) in new[] { (0, 0), (-40, -41), (1.41, 3), (1e-310, 1e300), (2, 0), (2, -1), (2, double.PositiveInfinity),
                    (2, double.NaN) })
            {
                evaluator.Continuous.Fill(most);
                evaluator.Continuous[length / 2] = one;
                evaluator.Run();
                Near.Equal(
                    Interpreter.Evaluate(sum, evaluator.Continuous)[0],
                    evaluator.Output[0],
                    1e-12,
                    0,
                    $"{function.Name} of {length} at {most}, {one}");
            }
        }
    }

    [Fact]
    public void AGraphTooLargeForOneMethodIsSplit()
    {
        var model = new Model();
        Expr x = model.Parameter("x", Flat(), length: 13), state = x;
        for (int i = 0; i < 150; i++)
        {
            state = Tanh(state) + (0.1 * InvLogit(x * i));
        }

        model.AddLogDensity(state);
        Gradients.Agree(new Oracle(model), model.Compile(), Gradients.RandomPosition(13));
    }

    [Theory]
    [InlineData(32_768)]
    [InlineData(36_865)]
    [InlineData(50_003)]
    public void ALongLoopGivesTheSameBitsOnAnyNumberOfThreads(int rows)
    {
        var model = new Model();
        Expr slope = model.Parameter("slope", Flat()), effects = model.Parameter("effects", Flat(), length: 7);
        model.AddLogDensity(
            Log1pExp((slope * Gradients.RandomPosition(rows)) + effects[[.. Enumerable.Range(0, rows).Select(i => i % 11 % 7)]]));
        CompiledModel compiled = model.Compile();
        double[] position = Gradients.RandomPosition(8);
        Gradients.Agree(new Oracle(model), compiled, position);

        var (value, gradient) = Gradients.At(compiled, position);
        foreach (int threads in new[] { 2, 8 })
        {
            Evaluator evaluator = compiled.Density.CreateEvaluator(threads);
            position.CopyTo(evaluator.Continuous);
            for (int run = 0; run < 20; run++)
            {
                evaluator.Run();
                Assert.Equal([.. gradient, value], evaluator.Output.ToArray());
            }
        }
    }

    [Fact]
    public void WhatDependsOnDiscreteInputsAloneWaitsForARefresh()
    {
        Node z = Nodes.Input(Dependence.Discrete, 0, Shape.Vector(11)), x = Nodes.Input(Dependence.Continuous, 0, Shape.Vector(11));
        Node output = Nodes.Sum(Nodes.Lookup(Functions.Exp.Of(x), 10 - z) * new Node(new CumulativeSum(), z.Shape, z * z));
        Evaluator evaluator = Pipeline.Compile(new Subgraph(output, 11, 11), new CompileOptions()).CreateEvaluator();
        var random = new RandomStream(1);
        for (int sweep = 0; sweep < 5; sweep++)
        {
            double[] discrete = [.. Enumerable.Range(0, 11).Select(_ => (double)random.NextInt(11))];
            discrete.CopyTo(evaluator.Discrete);
            evaluator.Refresh();
            foreach (double[] position in new[] { Gradients.RandomPosition(11, 1), Gradients.RandomPosition(11, 2) })
            {
                position.CopyTo(evaluator.Continuous);
                evaluator.Run();
                Near.Equal(Interpreter.Evaluate(output, position, discrete)[0], evaluator.Output[0], 1e-13);
            }
        }
    }

    [Fact]
    public void AGradientAllocatesNothing()
    {
        CompiledModel compiled = RandomGraph.Create(3, 21, operations: 60).Compile();
        double[] position = Gradients.RandomPosition(compiled.Dimension), gradient = new double[compiled.Dimension];
        compiled.Evaluate(position, gradient);
        long before = GC.GetAllocatedBytesForCurrentThread();
        compiled.Evaluate(position, gradient);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }
}
