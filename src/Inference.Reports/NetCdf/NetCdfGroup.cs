using System.Text.RegularExpressions;
using Inference.Reports.Fonts;
using PureHDF;
using PureHDF.Selections;
using static System.FormattableString;

namespace Inference.Reports.NetCdf;

/// <summary>A group of a NetCDF-4 file: HDF5 datasets whose axes point to named coordinates.</summary>
internal sealed partial class NetCdfGroup(string name)
{
    private const int MostValuesAtOnce = 1 << 21;

    private readonly H5Group _group = [];
    private readonly List<Action<H5NativeWriter>> _deferred = [];

    public Dictionary<string, object> Attributes => _group.Attributes;

    public bool IsEmpty => _group.Values.Cast<H5Dataset>().All(dataset => dataset.Attributes.ContainsKey("CLASS"));

    private string Name => name;

    public static void Write(Stream stream, IReadOnlyList<NetCdfGroup> groups)
    {
        var file = new H5File();
        foreach (NetCdfGroup group in groups)
        {
            file[group.Name] = group._group;
        }

        using (H5NativeWriter writer = file.BeginWrite(stream, new H5WriteOptions(PreferCompactDatasetLayout: false)))
        {
            foreach (Action<H5NativeWriter> write in groups.SelectMany(group => group._deferred))
            {
                write(writer);
            }
        }

        DimensionScaleMark.Correct(stream);
    }

    /// <summary>Adds an axis that is labelled, or else numbered from 0.</summary>
    public Dimension AddDimension(string wanted, int length, IReadOnlyList<string>? labels = null)
    {
        var coordinate = labels is null
            ? new H5Dataset(Enumerable.Range(0, length).Select(index => (long)index).ToArray())
            : new H5Dataset(labels.Select(label => label.Replace('\0', ' ')).ToArray());
        DimensionScaleMark.Add(coordinate);
        Add(wanted, coordinate);
        return new Dimension(coordinate, length);
    }

    /// <summary>Adds a variable whose values, in row-major order, are at hand.</summary>
    public H5Dataset AddVariable<T>(string wanted, Dimension[] axes, T[] values) =>
        Attach(wanted, axes, axes.Length == 0 ? new H5Dataset(values[0]!) : new H5Dataset(values, fileDims: Lengths(axes)));

    /// <summary>Adds a variable whose first axes are chain and draw. It is written a piece at a time, and never copied whole.</summary>
    /// <param name="wanted">Its name.</param>
    /// <param name="axes">Its axes.</param>
    /// <param name="read">Gives the values of a chain and a draw in row-major order.</param>
    public void AddDraws<T>(string wanted, Dimension[] axes, Func<int, int, T[]> read)
    {
        ulong[] lengths = Lengths(axes);
        var dataset = new H5Dataset<T[]>(lengths);
        Attach(wanted, axes, dataset);
        int size = axes.Skip(2).Aggregate(1, (product, axis) => product * axis.Length), step = Math.Max(1, MostValuesAtOnce / size);
        _deferred.Add(writer =>
        {
            for (int chain = 0; chain < axes[0].Length; chain++)
            {
                for (int first = 0; first < axes[1].Length; first += step)
                {
                    int count = Math.Min(step, axes[1].Length - first);
                    var piece = new T[count * size];
                    for (int draw = 0; draw < count; draw++)
                    {
                        read(chain, first + draw).CopyTo(piece, draw * size);
                    }

                    ulong[] starts = [(ulong)chain, (ulong)first, .. new ulong[axes.Length - 2]];
                    writer.Write(
                        dataset, piece, fileSelection: new HyperslabSelection(axes.Length, starts, [1, (ulong)count, .. lengths[2..]]));
                }
            }
        });
    }

    private static ulong[] Lengths(Dimension[] axes) => [.. axes.Select(axis => (ulong)axis.Length)];

    private H5Dataset Attach(string wanted, Dimension[] axes, H5Dataset dataset)
    {
        if (axes.Length > 0)
        {
            dataset.Attributes["DIMENSION_LIST"] = axes.Select(axis => new H5ObjectReference[] { axis.Coordinate }).ToArray();
        }

        if (Add(wanted, dataset) != wanted)
        {
            dataset.Attributes["long_name"] = PlainText.Clean(wanted);
        }

        return dataset;
    }

    // A NetCDF name is normalised, has at most 256 bytes and no slash, and starts with no ASCII sign but an underscore.
    private string Add(string wanted, H5Dataset dataset)
    {
        string legal = string.Concat(PlainText.Clean(wanted).Normalize().EnumerateRunes().Take(wanted.All(char.IsAscii) ? 240 : 60));
        legal = Forbidden().Replace(legal, "_");
        string unique = legal;
        for (int copy = 2; _group.ContainsKey(unique); copy++)
        {
            unique = Invariant($"{legal}_{copy}");
        }

        _group[unique] = dataset;
        return unique;
    }

    [GeneratedRegex(@"^[\x00-\x7F-[A-Za-z0-9_]]|/| $")]
    private static partial Regex Forbidden();

    internal sealed record Dimension(H5Dataset Coordinate, int Length);
}
