namespace Inference.Stan.Values;

/// <summary>One index as it was evaluated, counted from 1.</summary>
/// <param name="First">A single index, an array of them, or the start of a range.</param>
/// <param name="Last">The end of a range, or null for the container's own.</param>
/// <param name="IsRange">Whether it is a range.</param>
internal readonly record struct Pick(Value First, int? Last = null, bool IsRange = false)
{
    public bool IsSingle => !IsRange && First.IsScalar;
}

/// <summary>Reads and writes parts of containers by Stan's rules for single indices, ranges and arrays of indices.</summary>
internal static class Indexing
{
    /// <summary>Turns an index from 1 into one from 0.</summary>
    public static int Check(double index, int count, string name) =>
        index >= 1 && index <= count ? (int)index - 1 : throw OutOfRange(index, count, name);

    public static Value Read(Value whole, ReadOnlySpan<Pick> picks, string name)
    {
        if (picks.IsEmpty)
        {
            return whole;
        }

        Container items = whole.Items;
        if (items.Form == Form.Matrix)
        {
            return ReadMatrix(items, picks[0], picks.Length > 1 ? picks[1] : new(1, null, IsRange: true), name);
        }

        if (picks[0].IsSingle)
        {
            Value index = picks[0].First;
            return Read(index.IsNumber ? items[Check(index.Number, items.Count, name)] : LookUp(items, index), picks[1..], name);
        }

        if (!picks[0].IsRange && !picks[0].First.IsKnown)
        {
            return ReadUnknown(items, picks[0].First, picks[1..].ToArray(), name);
        }

        return ReadMany(items, Places(picks[0], items.Count, name), picks[1..].ToArray(), name);
    }

    /// <summary>Stores a value, which the container takes over. With a mask, the old value stays where the mask is 0.</summary>
    public static void Write(Container items, ReadOnlySpan<Pick> picks, Value value, Value mask, string name)
    {
        int axes = items.Form == Form.Matrix ? picks.Length : 1;
        if (picks[0] is { IsSingle: true, First.IsNumber: false })
        {
            WriteAnywhere(items, picks.ToArray(), 0, value, mask, name);
        }
        else if (axes == 2 && picks[1] is { IsSingle: true, First.IsNumber: false })
        {
            WriteAnywhere(items, picks.ToArray(), 1, value, mask, name);
        }
        else if (items.Form == Form.Matrix)
        {
            WriteMatrix(items, picks[0], picks.Length > 1 ? picks[1] : new(1, null, IsRange: true), value, mask, name);
        }
        else if (picks[0].IsSingle)
        {
            WriteAt(items, Check(picks[0].First.Number, items.Count, name), picks[1..], value, mask, name);
        }
        else
        {
            int[] places = Places(picks[0], items.Count, name);
            if (places.Length != value.Count)
            {
                throw Mismatch(name, FormattableString.Invariant($"{places.Length}"), value.Items.Size);
            }

            for (int i = 0; i < places.Length; i++)
            {
                WriteAt(items, places[i], picks[1..], value[i], mask, name);
            }
        }
    }

    /// <summary>What a variable or a part of one holds after an assignment, which may not change its size.</summary>
    public static Value Replace(Value old, Value value, Value mask, string name)
    {
        if (!old.IsScalar)
        {
            CheckSameSize(old, value, name);
        }

        return mask.IsNumber ? value : Arithmetic.Where(mask, value, old).Copy();
    }

    private static void CheckSameSize(Value old, Value value, string name)
    {
        if (old.Reference is not Container items)
        {
            return;
        }

        if (items.Count != value.Count || (items.Count > 0 && items.Rows != value.Rows))
        {
            throw Mismatch(name, items.Size, value.Items.Size);
        }

        for (int i = 0; items.IsNested && i < items.Count; i++)
        {
            CheckSameSize(items[i], value[i], name);
        }
    }

    private static Fault OutOfRange(double index, int count, string name) => Fault.Error(
        $"An index of {name} is {(index == int.MinValue ? "an integer that was never set" : index)}, but it must be from 1 to {count}.");

    private static Fault Mismatch(string name, string held, string given) =>
        Fault.Error($"A value of size {given} is assigned to {name}, or a part of it, of size {held}. The sizes must be equal.");

    /// <summary>Writes to every place along an axis, each time where an index that depends on parameters names that place.</summary>
    private static void WriteAnywhere(Container items, Pick[] picks, int axis, Value value, Value mask, string name)
    {
        Value index = picks[axis].First;
        int count = items.Form == Form.Matrix ? (axis == 0 ? items.Rows : items.Columns) : items.Count;
        for (int i = 1; i <= count; i++)
        {
            picks[axis] = new(i);
            Write(items, picks, value, mask & Arithmetic.Equal(index, i), name);
        }
    }

    private static void WriteAt(Container items, int place, ReadOnlySpan<Pick> rest, Value value, Value mask, string name)
    {
        if (rest.IsEmpty)
        {
            items[place] = Replace(items[place], value, mask, name);
        }
        else
        {
            Write(items[place].Items, rest, value, mask, name);
        }
    }

    private static void WriteMatrix(Container matrix, Pick row, Pick column, Value value, Value mask, string name)
    {
        if (row.IsSingle && column.IsSingle)
        {
            int place = (Check(row.First.Known, matrix.Rows, name) * matrix.Columns) + Check(column.First.Known, matrix.Columns, name);
            WriteAt(matrix, place, [], value, mask, name);
            return;
        }

        int[] rows = Places(row, matrix.Rows, name), columns = Places(column, matrix.Columns, name);
        if (rows.Length * columns.Length != value.Count || (value.Count > 0 && rows.Length != value.Rows))
        {
            throw Mismatch(name, FormattableString.Invariant($"{rows.Length} x {columns.Length}"), value.Items.Size);
        }

        for (int i = 0; i < value.Count; i++)
        {
            WriteAt(matrix, (rows[i / columns.Length] * matrix.Columns) + columns[i % columns.Length], [], value[i], mask, name);
        }
    }

    private static Container ReadMany(Container items, int[] places, Pick[] rest, string name)
    {
        if (rest.Length > 0)
        {
            return Container.Build(Form.Array, places.Length, i => Read(items[places[i]], rest, name));
        }

        return items.Gather(Form.Array, places.Length, 1, (i, _) => places[i]).As(items.Form);
    }

    private static Container ReadUnknown(Container items, Value indices, Pick[] rest, string name) => items.IsNested
        ? Container.Build(Form.Array, indices.Count, i => Read(LookUp(items, indices[i]), rest, name))
        : indices.Items.Like(items.Packed[indices.Expr - 1]).As(items.Form);

    private static Value ReadMatrix(Container matrix, Pick row, Pick column, string name)
    {
        if (row.IsSingle && column.IsSingle && row.First.IsNumber && column.First.IsNumber)
        {
            return matrix[(Check(row.First.Number, matrix.Rows, name) * matrix.Columns) + Check(column.First.Number, matrix.Columns, name)];
        }

        return ReadBlock(matrix, row, column, name);
    }

    private static Value ReadBlock(Container matrix, Pick row, Pick column, string name)
    {
        if (row.IsSingle && !row.First.IsNumber)
        {
            return LookUp(Container.Build(Form.Array, matrix.Rows, i => ReadMatrix(matrix, new(i + 1), column, name)), row.First);
        }

        if (column.IsSingle && !column.First.IsNumber)
        {
            return LookUp(Container.Build(Form.Array, matrix.Columns, j => ReadMatrix(matrix, row, new(j + 1), name)), column.First);
        }

        int[] rows = Places(row, matrix.Rows, name), columns = Places(column, matrix.Columns, name);
        Form form = (row.IsSingle, column.IsSingle) switch { (true, _) => Form.RowVector, (_, true) => Form.Vector, _ => Form.Matrix };
        return matrix.Gather(form, rows.Length, columns.Length, (i, j) => (rows[i] * matrix.Columns) + columns[j]);
    }

    /// <summary>The element at an index that depends on parameters. It is NaN if there is none, which rejects the position.</summary>
    private static Value LookUp(Container items, Value index)
    {
        if (!items.IsNested)
        {
            return Value.Of(items.Packed[index.Expr - 1]);
        }

        Value found = items[0] * double.NaN;
        for (int i = 0; i < items.Count; i++)
        {
            found = Arithmetic.Where(Arithmetic.Equal(index, i + 1), items[i], found);
        }

        return found;
    }

    private static int[] Places(Pick pick, int count, string name)
    {
        if (!pick.IsRange)
        {
            return Array.ConvertAll(pick.First.Numbers, index => Check(index, count, name));
        }

        (int first, int last) = (pick.First.Int, pick.Last ?? count);
        return last < first ? [] : [.. Enumerable.Range(Check(first, count, name), Check(last, count, name) + 2 - first)];
    }
}
