namespace Inference.Stan.Values;

/// <summary>While a model is built on this thread, gives a scalar operation that is repeated on the same operands its earlier result.</summary>
/// <remarks>
/// Loops often recompute what does not change, such as the log of a class's share for every row, and subjects with one history have one
/// likelihood. Each is then built, compiled and evaluated once.
/// </remarks>
internal sealed class SharedScalars : IDisposable
{
    // A loop that has made this many distinct values is not repeating itself, so the table starts afresh and stays in the cache.
    private const int Capacity = 1 << 18;

    [ThreadStatic]
    private static SharedScalars? t_current;

    private readonly Dictionary<(Delegate Operation, Value A, Value B), Value> _results = new(new Comparer());
    private readonly SharedScalars? _outer = t_current;

    public SharedScalars() => t_current = this;

    public static Value Apply(Func<Expr, Expr> operation, Value a) =>
        Find(operation, a, default) ?? Keep(operation, a, default, operation(a.Expr));

    public static Value Apply(Func<Expr, Expr, Expr> operation, Value a, Value b) =>
        Find(operation, a, b) ?? Keep(operation, a, b, operation(a.Expr, b.Expr));

    public void Dispose() => t_current = _outer;

    private static Value? Find(Delegate operation, Value a, Value b) =>
        t_current is { } table && table._results.TryGetValue((operation, a, b), out Value found) ? found : (Value?)null;

    private static Value Keep(Delegate operation, Value a, Value b, Expr result)
    {
        if (t_current?._results is { Count: Capacity } full)
        {
            full.Clear();
        }

        t_current?._results[(operation, a, b)] = Value.Of(result);
        return Value.Of(result);
    }

    /// <summary>Compares by reference and by bits, so that 0 and -0 stay apart.</summary>
    private sealed class Comparer : IEqualityComparer<(Delegate Operation, Value A, Value B)>
    {
        public bool Equals((Delegate Operation, Value A, Value B) x, (Delegate Operation, Value A, Value B) y) =>
            ReferenceEquals(x.Operation, y.Operation) && Same(x.A, y.A) && Same(x.B, y.B);

        public int GetHashCode((Delegate Operation, Value A, Value B) key) => HashCode.Combine(
            System.Runtime.CompilerServices.RuntimeHelpers.GetHashCode(key.Operation), key.A.Reference, key.A.Number, key.B.Reference, key.B.Number);

        private static bool Same(Value a, Value b) =>
            a.Reference == b.Reference && BitConverter.DoubleToInt64Bits(a.Number) == BitConverter.DoubleToInt64Bits(b.Number);
    }
}
