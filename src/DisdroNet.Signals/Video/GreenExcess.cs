namespace DisdroNet.Signals.Video;

/// <summary>G − R and G − B. Both are linear in light and zero for any grey, so backgrounds are subtracted in this form.</summary>
internal readonly record struct GreenExcess(double OverRed, double OverBlue)
{
    /// <summary>The green filter F of Lane et al. (2014), Eq. 6. Zero unless green leads, because the equation also passes magenta.</summary>
    public double Equation6 => OverRed > 0 && OverBlue > 0 ? Math.Sqrt(OverRed * OverBlue) : 0;

    /// <summary>Equals <see cref="Equation6"/> for pure green, but keeps the sign of noise.</summary>
    public double Mean => (OverRed + OverBlue) / 2;

    public static GreenExcess operator +(GreenExcess left, GreenExcess right) => new(left.OverRed + right.OverRed, left.OverBlue + right.OverBlue);

    public static GreenExcess operator -(GreenExcess left, GreenExcess right) => left + right * -1;

    public static GreenExcess operator *(GreenExcess excess, double factor) => new(excess.OverRed * factor, excess.OverBlue * factor);
}
