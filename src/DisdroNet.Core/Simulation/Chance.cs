using MathNet.Numerics.Random;

namespace DisdroNet.Core.Simulation;

/// <summary>Random numbers that are a function of a seed and an index, so that endless weather needs no memory.</summary>
internal readonly record struct Chance(ulong Key)
{
    public static Chance Of(int seed, string purpose) => purpose.Aggregate(new Chance(0).For(seed), (chance, letter) => chance.For(letter));

    /// <summary>From 0 up to 1.</summary>
    public double Uniform => (Key >> 11) / (double)(1UL << 53);

    /// <summary>Close to standard normal: the sum of four uniform numbers, which also keeps it within 3.5.</summary>
    public double Normal => (((Key & 0xFFFF) + ((Key >> 16) & 0xFFFF) + ((Key >> 32) & 0xFFFF) + (Key >> 48)) / 65535.0 - 2) * Math.Sqrt(3);

    /// <summary>An independent chance for each index, by the SplitMix64 mixing function.</summary>
    public Chance For(long index)
    {
        var mixed = Key + 0x9E3779B97F4A7C15 * (ulong)(index + 1);
        mixed = (mixed ^ (mixed >> 30)) * 0xBF58476D1CE4E5B9;
        mixed = (mixed ^ (mixed >> 27)) * 0x94D049BB133111EB;
        return new Chance(mixed ^ (mixed >> 31));
    }

    public double Between(double low, double high) => low + (high - low) * Uniform;

    /// <summary>A smooth function with unit variance that forgets its value over a distance of about 1.</summary>
    public double Wander(double position)
    {
        var node = Math.Floor(position);
        var (next, here) = double.SinCosPi((position - node) / 2);
        return here * For((long)node).Normal + next * For((long)node + 1).Normal;
    }

    /// <summary>An ordinary generator, for what is drawn in sequence.</summary>
    public Random Sequence() => new Xoshiro256StarStar((int)Key, threadSafe: false);
}
