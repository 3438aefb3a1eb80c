using DisdroNet.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace DisdroNet.Core.Calibration.Pooling;

/// <summary>Eq. E29: one weighted least-squares solution for the lasting effects, with each block's own effects taken out.</summary>
internal sealed class MixedFit
{
    /// <summary>Blocks are weighted as by Student's distribution with these degrees of freedom, so that one with a fault has little say.</summary>
    private const double TailDegrees = 5;

    private const int Own = BlockComparison.BlockEffects;

    private readonly List<double[,]> swept;
    private readonly double[] blockSigmas;

    /// <param name="blockSigmas">Of each block's own effects.</param>
    /// <param name="prior">Of the lasting effects, which are independent.</param>
    /// <param name="weights">One for each block.</param>
    public MixedFit(List<(double[,] Products, int Classes)> blocks, double[] blockSigmas, (double Mean, double Sigma)[] prior, double[] weights)
    {
        (this.blockSigmas, Weights) = (blockSigmas, weights);
        swept = blocks.ConvertAll(block => WithoutOwnEffects(block.Products, blockSigmas));
        var (count, sums) = (prior.Length, new double[prior.Length, prior.Length + 1]);
        foreach (var (block, weight) in swept.Zip(weights))
        {
            for (var i = 0; i < count; i++)
            {
                for (var j = 0; j <= count; j++)
                {
                    sums[i, j] += weight * block[Own + i, Own + j];
                }
            }
        }

        Information = Matrix<double>.Build.Dense(count, count, (i, j) => sums[i, j]);
        Covariance = Matrices.Factorise(count, (i, j) => sums[i, j] + (i == j ? 1 / Numeric.Square(prior[i].Sigma) : 0)).Solve(Matrix<double>.Build.DenseIdentity(count));
        Values = (Covariance * Vector<double>.Build.Dense(count, i => sums[i, count] + prior[i].Mean / Numeric.Square(prior[i].Sigma))).ToArray();
        Misses = swept.ConvertAll(block => Numeric.Tabulate(Own + count + 1, row => MissIn(block, row)));
        var chiSquares = Misses.ConvertAll(miss => Math.Max(0, miss[^1] - Numeric.Dot(Values, miss.AsSpan(Own))));
        NextWeights = Numeric.Tabulate(blocks.Count, k => (TailDegrees + blocks[k].Classes) / (TailDegrees + chiSquares[k]));
        Misfit = chiSquares.Sum() / Math.Max(1, blocks.Sum(block => block.Classes));
    }

    /// <summary>The χ² of all the blocks, for each class. It is below 1 where they differ only as the model allows.</summary>
    public double Misfit { get; }

    public double[] Values { get; }

    public Matrix<double> Covariance { get; }

    /// <summary>The data's part of the inverse covariance.</summary>
    public Matrix<double> Information { get; }

    public double[] Weights { get; }

    public double[] NextWeights { get; }

    /// <summary>For each block: its own effects, and then its pull on each lasting one.</summary>
    private List<double[]> Misses { get; }

    /// <summary>The sum over the blocks of the expected square of one of their own effects.</summary>
    public double SumOfSquares(int effect) =>
        Numeric.Sum(Numeric.Tabulate(swept.Count, k => NextWeights[k] * Numeric.Square(Misses[k][effect]) - swept[k][effect, effect]));

    /// <summary>By how much one block moves the first few lasting effects.</summary>
    public double[] InfluenceOf(int block, int effects) =>
        Numeric.Tabulate(effects, i => Weights[block] * Numeric.Dot(Covariance.Row(i).ToArray(), Misses[block].AsSpan(Own)));

    /// <summary>One of a block's own effects as its counts alone show it, and the inverse of its variance among blocks.</summary>
    public (double Value, double Weight) Unshrunk(int block, int effect)
    {
        var variance = Numeric.Square(blockSigmas[effect]);
        var known = Math.Max(1 + swept[block][effect, effect] / variance, 1e-6);
        return (Misses[block][effect] / known, known / variance);
    }

    private static double[,] WithoutOwnEffects(double[,] products, double[] sigmas)
    {
        var swept = (double[,])products.Clone();
        for (var effect = 0; effect < Own; effect++)
        {
            swept[effect, effect] += 1 / Numeric.Square(sigmas[effect]);
            Matrices.Sweep(swept, effect);
        }

        return swept;
    }

    private double MissIn(double[,] block, int row)
    {
        var miss = block[row, Own + Values.Length];
        for (var i = 0; i < Values.Length; i++)
        {
            miss -= block[row, Own + i] * Values[i];
        }

        return miss;
    }
}
