format: 1
title: From λ to x86
language: en
