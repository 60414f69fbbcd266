using Inference.Numerics;

namespace Inference.Graph;

/// <summary>The integral of each output of the body, between the first two arguments.</summary>
internal sealed record Integral(Subgraph Body, double Tolerance) : Solver(Body)
{
    protected override Func<string?> Prepare(KernelContext context, Evaluator body)
    {
        var rule = new Quadrature(context.Result.Length, Tolerance, x =>
        {
            body.Continuous[0] = x;
            body.Run();
            return body.Output;
        });
        return () => rule.TryIntegrate(context[0][0], context[1][0], context.Result.Span)
            ? null
            : "an integral did not converge, or its function was not finite";
    }
}
