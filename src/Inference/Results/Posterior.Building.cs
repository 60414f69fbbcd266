using Inference.Results;

namespace Inference;

// Posteriors that no run of ours produced: other people's chains, and ours with more variables.
public sealed partial class Posterior
{
    /// <summary>Makes a posterior of anyone's chains, which may differ in length.</summary>
    /// <param name="names">
    /// The name of each column. A full set in Stan's style (<c>theta.1</c>, <c>theta.2</c>) or ours (<c>theta[0]</c>, <c>theta[1]</c>)
    /// becomes one variable, indexed from 0; other names stay as they are. Stan's <c>lp__</c>, <c>divergent__</c> and the like become
    /// the chains' statistics, and <c>log_lik</c> is the pointwise log likelihood.
    /// </param>
    /// <param name="chains">For each chain, the draws of each column: <c>chains[chain][column][draw]</c>. They are copied.</param>
    public static Posterior FromChains(IReadOnlyList<string> names, IReadOnlyList<IReadOnlyList<double[]>> chains)
    {
        ArgumentNullException.ThrowIfNull(names);
        ArgumentNullException.ThrowIfNull(chains);
        if (chains.Count == 0 || names.Count == 0)
        {
            throw new InputException("A posterior needs at least one chain and one column.");
        }

        var layout = new ColumnLayout(names, []);
        var built = new PosteriorChain[chains.Count];
        for (int c = 0; c < chains.Count; c++)
        {
            IReadOnlyList<double[]> columns = chains[c];
            if (columns.Count != names.Count)
            {
                throw new InputException($"Chain {c + 1} has {columns.Count} columns, but there are {names.Count} names.");
            }

            for (int j = 1; j < columns.Count; j++)
            {
                if (columns[j].Length != columns[0].Length)
                {
                    throw new InputException(
                        $"Chain {c + 1} has {columns[j].Length} draws of {names[j]} but {columns[0].Length} of {names[0]}. "
                        + "They must be equal.");
                }
            }

            built[c] = layout.ToChain([.. columns.Select(column => (double[])column.Clone())], maxDepth: null);
        }

        return new Posterior(layout.Variables, built);
    }

    /// <summary>This posterior with one more derived value.</summary>
    /// <param name="name">Its name.</param>
    /// <param name="draws">Its value in each draw: all chains, one after another.</param>
    public Posterior With(string name, double[] draws) => With(new PosteriorVariable(name, kind: VariableKind.Tracked), [draws]);

    /// <summary>This posterior with one more variable.</summary>
    /// <param name="variable">Its name, shape and kind.</param>
    /// <param name="elements">For each element in row-major order, its draws: all chains, one after another. They are copied.</param>
    public Posterior With(PosteriorVariable variable, IReadOnlyList<double[]> elements)
    {
        ArgumentNullException.ThrowIfNull(variable);
        ArgumentNullException.ThrowIfNull(elements);
        if (elements.Count != variable.Length || elements.Any(draws => draws.Length != DrawCount))
        {
            throw new InputException($"{variable.Name} needs {DrawCount} draws for each of its {variable.Length} elements.");
        }

        DrawTable.RequireRoom([.. Variables, variable], DrawCount);
        return WithOwned(variable, [.. elements.Select(draws => (double[])draws.Clone())]);
    }

    /// <summary>This posterior with one more variable, computed draw by draw.</summary>
    /// <param name="variable">Its name, shape and kind.</param>
    /// <param name="compute">Given each draw's place among all chains in turn, fills in the elements in row-major order.</param>
    public Posterior With(PosteriorVariable variable, Action<int, Span<double>> compute)
    {
        ArgumentNullException.ThrowIfNull(variable);
        ArgumentNullException.ThrowIfNull(compute);
        DrawTable.RequireRoom([.. Variables, variable], DrawCount);
        double[][] elements = [.. Enumerable.Range(0, variable.Length).Select(_ => new double[DrawCount])];
        double[] values = new double[variable.Length];
        for (int draw = 0; draw < DrawCount; draw++)
        {
            compute(draw, values);
            for (int element = 0; element < values.Length; element++)
            {
                elements[element][draw] = values[element];
            }
        }

        return WithOwned(variable, elements);
    }

    /// <summary>This posterior with further warnings, such as those of a model's own checks.</summary>
    public Posterior WithWarnings(params IEnumerable<string> warnings) =>
        WithFindings(warnings.Select(warning => Found.Model("custom", warning)));

    /// <summary>This posterior with further findings, such as those of a model's own checks.</summary>
    public Posterior WithFindings(params IEnumerable<Finding> findings) => Derive(Variables, Chains, [.. RunFindings, .. findings]);

    private Posterior WithOwned(PosteriorVariable variable, double[][] elements)
    {
        var chains = new PosteriorChain[Chains.Count];
        for (int c = 0, start = 0; c < chains.Length; start += Chains[c++].Length)
        {
            PosteriorChain chain = Chains[c];
            chains[c] = chain with { Columns = [.. chain.Columns, .. elements.Select(draws => draws.AsMemory(start, chain.Length))] };
        }

        return Derive([.. Variables, variable], chains, RunFindings);
    }

    private Posterior Derive(
        IReadOnlyList<PosteriorVariable> variables, IReadOnlyList<PosteriorChain> chains, IReadOnlyList<Finding> findings) =>
        new(variables, chains)
        {
            Options = Options,
            IsComplete = IsComplete,
            IsChain = IsChain,
            Steps = Steps,
            Source = Source,
            RunFindings = findings,
            HasAddedVariables = HasAddedVariables || variables.Count > Variables.Count,
        };
}
