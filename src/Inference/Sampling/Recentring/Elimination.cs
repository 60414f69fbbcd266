using System.Numerics;
using System.Runtime.CompilerServices;

namespace Inference.Sampling.Recentring;

/// <summary>
/// Gaussian elimination of a sparse symmetric system P x = b with a fixed pattern, and its adjoint. Row j is stored as its pivot, its
/// entries to the right of that, and b[j], which counts as column n.
/// </summary>
internal sealed unsafe class Elimination
{
    // Where each update lands, for the rows that update only some of a later row.
    private readonly int[] _targets, _firstTargets;

    public Elimination(int[] starts, int[] columns)
    {
        (Starts, Columns, _firstTargets) = (starts, columns, new int[starts.Length]);
        List<int> targets = [];
        for (int row = 0; row < Size; row++)
        {
            for (int slot = starts[row] + 1, end = starts[row + 1]; slot < end - 1; slot++)
            {
                int target = starts[columns[slot]], whole = starts[columns[slot] + 1] - target;
                for (int source = slot; source < end && end - slot < whole; source++)
                {
                    target = Array.IndexOf(columns, columns[source], target);
                    targets.Add(target);
                }

                Operations += end - slot < whole || whole < Vector<double>.Count ? 12 + (6 * (end - slot)) : 30 + (1.5 * whole);
            }

            _firstTargets[row + 1] = targets.Count;
        }

        _targets = [.. targets];
    }

    public int[] Starts { get; }

    public int[] Columns { get; }

    public int Size => Starts.Length - 1;

    /// <summary>A rough count of the arithmetic in one elimination and its adjoint.</summary>
    public double Operations { get; }

    /// <summary>The pattern with all that elimination fills in, or null if it would take more multiplications than allowed.</summary>
    /// <param name="rows">For each row, the later columns in which it has an entry. They are filled in.</param>
    /// <param name="mostProducts">The allowance.</param>
    public static Elimination? Plan(HashSet<int>[] rows, double mostProducts)
    {
        List<int> columns = [];
        int[] starts = new int[rows.Length + 1];
        for (int row = 0; row < rows.Length; row++)
        {
            int[] later = [.. rows[row]];
            if ((mostProducts -= 0.5 * later.Length * later.Length) < 0)
            {
                return null;
            }

            Array.Sort(later);
            for (int k = 1; k < later.Length; k++)
            {
                rows[later[0]].Add(later[k]);
            }

            columns.AddRange([row, .. later, rows.Length]);
            starts[row + 1] = columns.Count;
        }

        return new Elimination(starts, [.. columns]);
    }

    public int SlotOf(int row, int column) => Array.BinarySearch(Columns, Starts[row], Starts[row + 1] - Starts[row], column);

    /// <summary>Takes a row out of the later ones.</summary>
    /// <returns>One over its pivot. A pivot that rounding has left negative counts by its size, so the result is always positive.</returns>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Eliminate(int row, double* values)
    {
        int first = Starts[row], end = Starts[row + 1], next = _firstTargets[row];
        double inverse = 1 / (Math.Abs(values[first]) + 1e-300);
        for (int slot = first + 1; slot < end - 1; slot++)
        {
            int column = Columns[slot], length = end - slot, i = 0;
            double* source = values + slot, target = values + Starts[column];
            double factor = *source * inverse;
            if (length < Starts[column + 1] - Starts[column])
            {
                for (; i < length; i++)
                {
                    values[_targets[next++]] -= factor * source[i];
                }
            }

            for (; i <= length - Vector<double>.Count; i += Vector<double>.Count)
            {
                (Vector.Load(target + i) - (Vector.Load(source + i) * factor)).Store(target + i);
            }

            for (; i < length; i++)
            {
                target[i] -= factor * source[i];
            }
        }

        return inverse;
    }

    /// <summary>The adjoint of <see cref="Eliminate"/>. The later rows' adjoints must be complete.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void PullBack(int row, double inverse, double* values, double* adjoints)
    {
        int first = Starts[row], end = Starts[row + 1], next = _firstTargets[row];
        for (int slot = first + 1; slot < end - 1; slot++)
        {
            int column = Columns[slot], length = end - slot, i = 0;
            double* source = values + slot, own = adjoints + slot, target = adjoints + Starts[column];
            double factor = *source * inverse, sum = 0;
            if (length < Starts[column + 1] - Starts[column])
            {
                for (; i < length; i++)
                {
                    double adjoint = adjoints[_targets[next++]];
                    sum += adjoint * source[i];
                    own[i] -= factor * adjoint;
                }
            }
            else if (length >= Vector<double>.Count)
            {
                Vector<double> sums = default;
                for (; i <= length - Vector<double>.Count; i += Vector<double>.Count)
                {
                    sums += Vector.Load(target + i) * Vector.Load(source + i);
                    (Vector.Load(own + i) - (Vector.Load(target + i) * factor)).Store(own + i);
                }

                sum = Vector.Sum(sums);
            }

            for (; i < length; i++)
            {
                sum += target[i] * source[i];
                own[i] -= factor * target[i];
            }

            *own -= sum * inverse;
            adjoints[first] += sum * factor * inverse;
        }
    }
}
