# The smallest campus with a loop. It needs no configuration.
switches: [s1, s2, s3]
trunks: [[s1, s2], [s2, s3], [s3, s1]]
hosts: {h1: s1, h2: s2, h3: s3}
