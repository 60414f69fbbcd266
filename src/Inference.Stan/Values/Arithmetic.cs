namespace Inference.Stan.Values;

/// <summary>Element-wise operations and sums, on numbers where all are known and on expressions otherwise.</summary>
internal static class Arithmetic
{
    public static Value Map(Value a, Func<double, double> known, Func<Expr, Expr> symbolic)
    {
        if (a.Reference is not Container items)
        {
            return a.IsNumber ? known(a.Number) : SharedScalars.Apply(symbolic, a);
        }

        if (items.IsNested)
        {
            return MapNested(items, known, symbolic);
        }

        if (!items.IsKnown)
        {
            return items.Like(symbolic(items.Packed));
        }

        double[] numbers = items.Numbers, results = new double[numbers.Length];
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = known(numbers[i]);
        }

        return items.Like(results);
    }

    public static Value Map(Value a, Value b, Func<double, double, double> known, Func<Expr, Expr, Expr> symbolic)
    {
        if (a.IsScalar && b.IsScalar)
        {
            return a.IsNumber && b.IsNumber ? known(a.Number, b.Number) : SharedScalars.Apply(symbolic, a, b);
        }

        if (a.Reference is Container { IsNested: true } || b.Reference is Container { IsNested: true })
        {
            return MapNested(a, b, known, symbolic);
        }

        Container shape = CommonShape(a, b)!;
        if (!a.IsKnown || !b.IsKnown)
        {
            return shape.Like(symbolic(a.Expr, b.Expr));
        }

        double[] left = a.Numbers, right = b.Numbers, results = new double[shape.Count];
        (int leftStep, int rightStep) = (a.IsScalar ? 0 : 1, b.IsScalar ? 0 : 1);
        for (int i = 0; i < results.Length; i++)
        {
            results[i] = known(left[i * leftStep], right[i * rightStep]);
        }

        return shape.Like(results);
    }

    /// <summary>The container whose size all but the scalars share; null if all are scalars.</summary>
    public static Container? CommonShape(params ReadOnlySpan<Value> values)
    {
        Container? shape = null;
        foreach (Value value in values)
        {
            if (value.Reference is not Container items)
            {
                continue;
            }

            if (shape is not null
                && (shape.Count != items.Count || (shape.Form == items.Form && (shape.Rows, shape.Columns) != (items.Rows, items.Columns))))
            {
                throw Fault.Error($"The sizes differ: {shape.Size} and {items.Size}. They must be equal.");
            }

            shape = shape is null or { Form: Form.Array } ? items : shape;
        }

        return shape;
    }

    public static Value Add(Value a, Value b) => Map(a, b, (x, y) => x + y, SharedScalars.Plus);

    public static Value Multiply(Value a, Value b) => Map(a, b, (x, y) => x * y, SharedScalars.Times);

    public static Value Subtract(Value a, Value b) => Map(a, b, (x, y) => x - y, SharedScalars.Minus);

    public static Value Equal(Value a, Value b) => Map(a, b, (x, y) => x == y ? 1 : 0, Fn.Equal);

    public static Value Where(Value condition, Value whenTrue, Value whenFalse)
    {
        if (condition.IsNumber)
        {
            return condition.Number != 0 ? whenTrue : whenFalse;
        }

        if (CommonShape(condition, whenTrue, whenFalse) is not { } shape)
        {
            return whenTrue == whenFalse ? whenTrue : Value.Of(Fn.Where(condition.Expr, whenTrue.Expr, whenFalse.Expr));
        }

        return shape.IsNested || (condition.IsKnown && whenTrue.IsKnown && whenFalse.IsKnown)
            ? SelectEach(shape, condition, whenTrue, whenFalse)
            : shape.Like(Fn.Where(condition.Expr, whenTrue.Expr, whenFalse.Expr));
    }

    public static Value Sum(Value x)
    {
        x = Flatten(x);
        if (x.IsScalar || x.Count == 1)
        {
            return x[0];
        }

        if (!x.IsKnown)
        {
            return x.Items.IsShortList ? x.Items.ToArray().Aggregate(Add) : Value.Of(Fn.Sum(x.Expr));
        }

        double sum = 0;
        foreach (double number in x.Numbers)
        {
            sum += number;
        }

        return sum;
    }

    /// <summary>All the scalars within nested containers, with the last index running fastest.</summary>
    public static Value Flatten(Value x) => x.Reference is Container { IsNested: true } items ? Join(items.ToArray()) : x;

    /// <summary>The scalars of all parts end to end, as a vector.</summary>
    public static Container Join(IReadOnlyList<Value> parts)
    {
        if (parts is [{ Reference: Container { IsNested: false } only }])
        {
            return only.As(Form.Vector);
        }

        List<Value> cells = [];
        foreach (Value part in parts)
        {
            Collect(part, cells);
        }

        return Container.Of(Form.Vector, cells.ToArray());
    }

    /// <summary>Applies a function that only the engine has. With known arguments it is evaluated at once.</summary>
    /// <param name="result">The function of the arguments' expressions.</param>
    /// <param name="isKnown">Whether all the arguments are known.</param>
    /// <param name="form">What a result of rank 1 is.</param>
    public static Value From(Expr result, bool isKnown, Form form = Form.Vector)
    {
        if (result.Rank == 0)
        {
            return isKnown ? result.Evaluate()[0] : Value.Of(result);
        }

        Container items = isKnown
            ? new(Form.Matrix, result.Rows, result.Columns, result.Evaluate())
            : new(Form.Matrix, result.Rows, result.Columns, result);
        return result.Rank == 2 ? items : items.As(form);
    }

    private static void Collect(Value part, List<Value> cells)
    {
        if (part.Reference is not Container items)
        {
            cells.Add(part);
            return;
        }

        Container.CheckSize((double)cells.Count + items.Count);
        for (int i = 0; i < items.Count; i++)
        {
            Collect(items[i], cells);
        }
    }

    // These stand apart so that the scalar paths above allocate no closure.
    private static Container MapNested(Container items, Func<double, double> known, Func<Expr, Expr> symbolic) =>
        items.Select(i => Map(items[i], known, symbolic));

    private static Container MapNested(Value a, Value b, Func<double, double, double> known, Func<Expr, Expr, Expr> symbolic) =>
        CommonShape(a, b)!.Select(i => Map(a[i], b[i], known, symbolic));

    private static Container SelectEach(Container shape, Value condition, Value whenTrue, Value whenFalse) =>
        shape.Select(i => Where(condition[i], whenTrue[i], whenFalse[i]));
}
