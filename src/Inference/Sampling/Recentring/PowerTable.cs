namespace Inference.Sampling.Recentring;

/// <summary>A product of powers of scales: an earlier one times exp(rate × the coordinate's offset from the centre).</summary>
internal readonly record struct Power(int Earlier, int Coordinate, double Rate);

/// <summary>Numbers each distinct <see cref="Power"/>. Number 0 stands for 1.</summary>
internal sealed class PowerTable
{
    private readonly Dictionary<Power, int> _numbers = [];

    public List<Power> Powers { get; } = [default];

    public int Times(int earlier, int scale, double rate)
    {
        var power = new Power(earlier, scale, rate);
        if (_numbers.TryAdd(power, Powers.Count))
        {
            Powers.Add(power);
        }

        return _numbers[power];
    }

    /// <summary>The value of each, with some scales shifted from the centre.</summary>
    public double[] ValuesAt((int Coordinate, double Shift)[] shifts)
    {
        double[] values = new double[Powers.Count];
        values[0] = 1;
        for (int k = 1; k < values.Length; k++)
        {
            (int earlier, int scale, double rate) = Powers[k];
            values[k] = values[earlier] * Math.Exp(rate * Array.Find(shifts, each => each.Coordinate == scale).Shift);
        }

        return values;
    }
}
