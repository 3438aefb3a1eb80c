using System.Numerics;
using System.Runtime.Intrinsics;

namespace DisdroNet.Core.Scattering;

/// <summary>
/// What drops add to the sums from which the radar variables follow, averaged over their orientations. S is a scattering amplitude in m,
/// and h and v are the radar's two polarisations. Echoes add, and one that is <see cref="Unknown"/> makes its sum so.
/// </summary>
internal readonly struct Echo
{
    private readonly Vector512<double> terms;

    public Echo(double backH, double backV, Complex backHV, double forwardH, Complex forwardDifference) =>
        terms = Vector512.Create(backH, backV, backHV.Real, backHV.Imaginary, forwardH, forwardDifference.Real, forwardDifference.Imaginary, 0);

    private Echo(Vector512<double> terms) => this.terms = terms;

    public static Echo Unknown => new(Vector512.Create(double.NaN));

    public bool IsKnown => double.IsFinite(Vector512.Sum(terms));

    /// <summary>|Shh|², backward.</summary>
    public double BackH => terms[0];

    /// <summary>|Svv|², backward.</summary>
    public double BackV => terms[1];

    /// <summary>Shh·conj(Svv), backward.</summary>
    public Complex BackHV => new(terms[2], terms[3]);

    /// <summary>Im Shh, forward.</summary>
    public double ForwardH => terms[4];

    /// <summary>Shh − Svv, forward.</summary>
    public Complex ForwardDifference => new(terms[5], terms[6]);

    public static Echo operator +(Echo left, Echo right) => new(left.terms + right.terms);

    public static Echo operator -(Echo left, Echo right) => new(left.terms - right.terms);

    public static Echo operator *(Echo echo, double factor) => new(echo.terms * factor);

    /// <summary>The backward terms of one echo with the forward terms of another.</summary>
    public static Echo Join(Echo back, Echo forward) => new(Vector512.Create(back.terms.GetLower(), forward.terms.GetUpper()));

    public Echo Scaled(double back, double forward) => Join(this * back, this * forward);
}
