namespace Inference.Stan.Values;

/// <summary>
/// A formula of the engine's, made callable on plain numbers, so that special functions and densities are written only once.
/// </summary>
internal sealed class ScalarKernel(int arity, Func<Expr[], Expr> formula)
{
    private const int FewElements = 8;

    // A model whose parameters are flat and whose only term is the formula has that formula as its log density.
    private readonly Lazy<CompiledModel> _compiled = new(() =>
    {
        var model = new Model();
        model.AddLogDensity(formula([.. Enumerable.Range(0, arity).Select(i => model.Parameter($"x{i}", Dist.Flat()))]));
        return model.Compile();
    });

    /// <summary>Applies it element by element to scalars, or to containers of scalars.</summary>
    public Value Apply(params Value[] arguments)
    {
        Span<double> numbers = stackalloc double[arity];
        int known = 0;
        for (; known < arity && arguments[known].IsNumber; known++)
        {
            numbers[known] = arguments[known].Number;
        }

        if (known == arity)
        {
            return At(numbers);
        }

        Container? shape = Arithmetic.CommonShape(arguments);
        if (shape is { Count: 0 })
        {
            return shape;
        }

        if (!Array.TrueForAll(arguments, argument => argument.IsKnown))
        {
            if (shape is null)
            {
                return SharedScalars.Apply(formula, arguments);
            }

            // A few counts under one scalar, such as a site's visits, come again and again in a loop.
            return shape.Count <= FewElements && Array.TrueForAll(arguments, argument => argument.IsScalar || argument.IsKnown)
                ? shape.Select(i => Apply(Array.ConvertAll(arguments, argument => argument[i])))
                : shape.Like(formula(Array.ConvertAll(arguments, argument => argument.Expr)));
        }

        double[] results = new double[shape!.Count];
        for (int i = 0; i < results.Length; i++)
        {
            for (int k = 0; k < arity; k++)
            {
                numbers[k] = arguments[k][i].Number;
            }

            results[i] = At(numbers);
        }

        return shape.Like(results);
    }

    public double At(params ReadOnlySpan<double> numbers)
    {
        foreach (double number in numbers)
        {
            // Compiled code may take a parameter to be finite.
            if (!double.IsFinite(number))
            {
                return formula(Array.ConvertAll(numbers.ToArray(), each => (Expr)each)).Evaluate()[0];
            }
        }

        return _compiled.Value.Evaluate(numbers, stackalloc double[arity]);
    }
}
