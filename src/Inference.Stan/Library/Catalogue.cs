using Inference.Stan.Library.Distributions;
using Inference.Stan.Library.Functions;

namespace Inference.Stan.Library;

/// <summary>The whole of Stan's library.</summary>
internal static class Catalogue
{
    public static FunctionTable All { get; } = Build();

    private static FunctionTable Build()
    {
        var table = new FunctionTable();
        (string Group, Action<FunctionTable> AddTo)[] groups =
        [
            ("operators", Operators.AddTo),
            ("element by element", Elementary.AddTo),
            ("special functions", SpecialFunctions.AddTo),
            ("reductions and sorting", Reductions.AddTo),
            ("building and slicing", Shaping.AddTo),
            ("linear algebra", LinearAlgebra.AddTo),
            ("decompositions", Decompositions.AddTo),
            ("Gaussian processes", Covariances.AddTo),
            ("solvers and higher-order functions", Solvers.AddTo),
            ("transforms", Transforms.AddTo),
            ("hidden Markov models", HiddenStates.AddTo),
            ("continuous distributions", Continuous.AddTo),
            ("discrete distributions", Discrete.AddTo),
            ("distributions of classes", Classes.AddTo),
            ("distributions of vectors and matrices", Multivariate.AddTo),
        ];
        foreach ((string group, Action<FunctionTable> addTo) in groups)
        {
            table.Group = group;
            addTo(table);
        }

        return table;
    }
}
