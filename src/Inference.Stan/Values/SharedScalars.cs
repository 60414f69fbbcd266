using System.Runtime.CompilerServices;

namespace Inference.Stan.Values;

/// <summary>
/// While a model is built on this thread, gives a scalar operation that is repeated on the same operands its earlier result.
/// </summary>
/// <remarks>
/// Loops often recompute what does not change, such as the log of a class's share for every row, and subjects with one history have one
/// likelihood. Each is then built, compiled and evaluated once.
/// </remarks>
internal sealed class SharedScalars : IDisposable
{
    /// <summary>The operations whose operands are remembered.</summary>
    public static readonly Func<Expr, Expr, Expr> Plus = (x, y) => x + y, Minus = (x, y) => x - y, Times = (x, y) => x * y;

    /// <inheritdoc cref="Plus"/>
    public static readonly Func<Expr, Expr> Root = Fn.Sqrt;

    // A loop that has made this many distinct values is not repeating itself, so the table starts afresh and stays small.
    private const int Capacity = 1 << 18;

    private const int MostSpelledOut = 200;

    [ThreadStatic]
    private static SharedScalars? t_current;

    private readonly Dictionary<Step, Value> _results = [];
    private readonly Dictionary<object, Step> _origins = new(ReferenceEqualityComparer.Instance);
    private readonly SharedScalars? _outer = t_current;

    public SharedScalars() => t_current = this;

    public static Value Apply(Func<Expr, Expr> operation, Value a) =>
        Find(new(operation, a, default)) ?? Keep(new(operation, a, default), operation(a.Expr));

    public static Value Apply(Func<Expr, Expr, Expr> operation, Value a, Value b) =>
        Find(new(operation, a, b)) ?? Keep(new(operation, a, b), operation(a.Expr, b.Expr));

    /// <summary>The same for a formula of any number of scalars.</summary>
    public static Value Apply(Func<Expr[], Expr> formula, Value[] operands)
    {
        // All operands but the last are folded into a key, which stands for that list of them.
        Value head = operands[0];
        for (int k = 1; k < operands.Length - 1 && t_current is { } table; k++)
        {
            var prefix = new Step(formula, head, operands[k]);
            head = Find(prefix) ?? (table._results[prefix] = new(0, new object()));
        }

        var step = new Step(formula, head, operands[^1]);
        return Find(step) ?? Keep(step, formula(Array.ConvertAll(operands, operand => operand.Expr)));
    }

    /// <summary>What a scalar is the square root of, if it is one.</summary>
    public static Value? UnderRoot(Value x) => OriginOf(x) is { } step && ReferenceEquals(step.Operation, Root) ? step.A : (Value?)null;

    /// <summary>The squares of scalars that are square roots, among which may be known positive numbers; otherwise null.</summary>
    public static Value[]? SquaresOf(Value[] roots) => !Array.TrueForAll(roots, root => root.IsNumber)
        && Array.TrueForAll(roots, HasSquare)
        ? Array.ConvertAll(roots, root => root.IsNumber ? root * root : UnderRoot(root)!.Value)
        : null;

    private static bool HasSquare(Value root) => root.IsNumber ? root.Number is > 1e-100 and < 1e100 : UnderRoot(root) is not null;

    /// <summary>
    /// Scalars that one formula of sums and products made, as that formula on vectors. Sharing hides such a linear predictor from the
    /// compiler, which could otherwise reduce a normal likelihood to its sufficient statistics.
    /// </summary>
    public static Value SpelledOut(Value[] cells)
    {
        int budget = MostSpelledOut;
        return Spell(cells);

        Value Spell(Value[] column)
        {
            if (Array.TrueForAll(column, cell => cell == column[0]))
            {
                return column[0];
            }

            if (budget-- <= 0 || OriginOf(column[0])?.Operation is not Func<Expr, Expr, Expr> operation
                || !Array.TrueForAll(column, cell => ReferenceEquals(OriginOf(cell)?.Operation, operation)))
            {
                return Container.Of(Form.Vector, column);
            }

            Step[] steps = Array.ConvertAll(column, cell => OriginOf(cell)!.Value);
            (Value left, Value right) = (Spell(Array.ConvertAll(steps, step => step.A)), Spell(Array.ConvertAll(steps, step => step.B)));
            return new Container(Form.Vector, column.Length, 1, operation(left.Expr, right.Expr));
        }
    }

    public void Dispose() => t_current = _outer;

    private static Step? OriginOf(Value result) =>
        result.Reference is { } made && t_current is { } table && table._origins.TryGetValue(made, out Step step) ? step : null;

    private static Value? Find(Step step) =>
        t_current is { } table && table._results.TryGetValue(step, out Value found) ? found : (Value?)null;

    private static Value Keep(Step step, Expr result)
    {
        if (t_current is not { } table)
        {
            return Value.Of(result);
        }

        if (table._results.Count >= Capacity)
        {
            table._results.Clear();
        }

        object operation = step.Operation;
        if (operation == (object)Plus || operation == (object)Minus || operation == (object)Times || operation == (object)Root)
        {
            table._origins.TryAdd(result, step);
        }

        return table._results[step] = Value.Of(result);
    }

    /// <summary>An operation and its operands. Steps are compared by reference and by bits, so that 0 and -0 stay apart.</summary>
    private readonly record struct Step(Delegate Operation, Value A, Value B)
    {
        public bool Equals(Step other) => ReferenceEquals(Operation, other.Operation) && Same(A, other.A) && Same(B, other.B);

        public override int GetHashCode() =>
            HashCode.Combine(RuntimeHelpers.GetHashCode(Operation), A.Reference, A.Number, B.Reference, B.Number);

        private static bool Same(Value a, Value b) =>
            a.Reference == b.Reference && BitConverter.DoubleToInt64Bits(a.Number) == BitConverter.DoubleToInt64Bits(b.Number);
    }
}
